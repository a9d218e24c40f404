# Prandtl's stress function. The bar's torsion constant is twice the report's integral, whose series
# sums to 0.0702885074775768.
title: Torsion of a square bar
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: 2
boundary:
  default:
    value: 0
