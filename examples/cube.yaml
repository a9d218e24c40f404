# A box makes the problem three-dimensional. Its sides are xmin, xmax, ymin, ymax, zmin and zmax.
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
