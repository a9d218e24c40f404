title: Poisson problem of the ablation study
define:
  u0: sin(pi*x) * sin(pi*y)
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: 2*pi^2 * u0
boundary:
  default:
    value: 0
exact: u0
