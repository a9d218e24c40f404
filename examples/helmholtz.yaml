# A negative reaction makes the Helmholtz equation, here with about ten wavelengths across the square.
# Try a resonance, which has no unique solution: ddelm solve helmholtz.yaml --set "kappa=pi*sqrt(2)"
title: A plane wave
define:
  kappa: 60
  u0: sin(kappa * (0.6*x + 0.8*y))
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  reaction: -kappa^2
boundary:
  default:
    value: u0
exact: u0
