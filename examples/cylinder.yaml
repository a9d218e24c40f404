# A domain from Gmsh. The physical surfaces of cylinder.geo name the sides. The exact solution fits
# the mantle's condition only on the true cylinder, so the error includes that of the geometry.
title: A heated cylinder
define:
  u0: (2 - x^2 - y^2) * cos(z)
domain:
  mesh: cylinder.geo
equation:
  source: 4*cos(z) + u0
boundary:
  base:
    flux: 0
  lid:
    value: u0
  mantle:
    transfer: 2
    ambient: 0
exact: u0
solver:
  accuracy: 1e-6
