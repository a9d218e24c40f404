# With only fluxes given, u is known up to a constant, and the solver returns the one with mean zero.
# The sources and the fluxes must balance: with "source: 1" the problem is refused.
title: An insulated square
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: 4*pi^2 * cos(2*pi*x)
boundary:
  default:
    flux: 0
exact: cos(2*pi*x)
