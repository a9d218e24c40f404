# examples/cube.yaml with the fastest settings that are known to reach 1e-6.
title: Waves in a cube
define:
  u0: sin(12*x) * cos(9*y) * exp(z)
domain:
  box: [[0, 0, 0], [1, 1, 1]]
equation:
  source: 224 * u0
boundary:
  default:
    value: u0
exact: u0
solver:
  subdomains: 6x6x6
  neurons: 240
  points: 6
  interior-weight: 0.05
  weight-range: 0.3
  method: nn
  tolerance: 1e-6
