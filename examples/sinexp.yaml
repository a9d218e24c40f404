# A Poisson problem with a known solution, so that the report can give the true error.
title: sin(2 pi x) exp(y) on the unit square
define:
  u0: sin(2*pi*x) * exp(y)
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: (4*pi^2 - 1) * u0
boundary:
  default:
    value: u0
exact: u0
probes: [[0.3, 0.7]]
