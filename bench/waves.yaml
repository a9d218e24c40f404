# examples/waves.yaml with the fastest settings that are known to reach 1e-8.
title: Fine waves
define:
  u0: sin(130*x) * cos(110*y)
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: (130^2 + 110^2) * u0
boundary:
  default:
    value: u0
exact: u0
solver:
  subdomains: 24x24
  neurons: 196
  points: 15
  interior-weight: 1.5
  weight-range: 1.2
  method: nn
  tolerance: 1e-8
