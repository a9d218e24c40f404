# A silicon die set into a copper block, whose underside is cooled by water. The units are metres,
# watts and degrees Celsius. All the power leaves through zmin, and "maximum" is the hottest spot.
# Try: ddelm solve chip.yaml --set power=60 -o chip.vtu
title: A chip on a cooled block
define:
  power: 40
  side: 0.010      # of the die
  thickness: 0.002
  half_block: 0.012
  height: 0.008
domain:
  box: [[-half_block, -half_block, 0], [half_block, half_block, height]]
  regions:
    die:
      box: [[-side/2, -side/2, height - thickness], [side/2, side/2, height]]
equation:
  diffusion: 400
materials:
  die:
    diffusion: 150
    source: power / (side^2 * thickness)
boundary:
  zmin:
    transfer: 5000
    ambient: 25
  default:
    flux: 0
probes: [[0, 0, height], [0, 0, 0]]
solver:
  accuracy: 1e-4
