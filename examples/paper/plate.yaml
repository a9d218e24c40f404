title: Simply supported plate
define:
  u0: sin(pi*x) * sin(pi*y)
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  type: biharmonic
  source: 4*pi^4 * u0
boundary:
  default:
    value: 0
    laplacian: 0
exact: u0
