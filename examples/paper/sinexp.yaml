title: Poisson problem with a smooth solution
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
