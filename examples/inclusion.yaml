# The diffusion jumps by a factor of 1000 across a circle. Nothing is said about the interface: the
# solver keeps u and its flux continuous there.
title: A round inclusion
define:
  r: hypot(x, y)
  u0: if(r < 0.5, r^4 / 1000, r^4 + (1/1000 - 1) / 16)
domain:
  rectangle: [[-1, -1], [1, 1]]
  regions:
    core:
      disk: {center: [0, 0], radius: 0.5}
equation:
  source: -16 * r^2
materials:
  core:
    diffusion: 1000
boundary:
  default:
    value: u0
exact: u0
