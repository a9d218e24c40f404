# examples/sinexp.yaml with the fastest settings that are known to reach 1e-9.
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
solver:
  subdomains: 2x2
  neurons: 170
  points: 14
  interior-weight: 2
  weight-range: 0.9
  method: direct
