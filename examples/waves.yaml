# Twenty waves across the square: with no sizes given, the solver adds subdomains until it resolves them.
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
