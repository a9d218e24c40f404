"""Small problems with known solutions, for the tests of files and pictures."""
import collections
import math

# `exact` and `gradient` take the module of sin and exp, which may be numpy, and the coordinates.
Sample = collections.namedtuple("Sample", "text dimension measure exact gradient diffusion")

PLANE = Sample(
    """\
title: A plate with a hole
domain:
  rectangle: [[0, 0], [2, 1]]
  holes: [{disk: {center: [0.5, 0.5], radius: 0.25}}]
  regions: {copper: {rectangle: [[1, 0], [2, 1]]}}
materials: {copper: {diffusion: 4}}
equation: {source: manufactured}
boundary: {default: {value: manufactured}}
exact: cos(x - 1) * exp(y)
solver: {size: 0.5, neurons: 49}
""", 2, 2 - math.pi / 16,
    lambda m, x, y: m.cos(x - 1) * m.exp(y),
    lambda m, x, y: [-m.sin(x - 1) * m.exp(y), m.cos(x - 1) * m.exp(y)],
    lambda region, x, y: 1 + 3 * region)

SOLID = Sample(
    """\
title: A block with a notch
domain:
  box: [[0, 0, 0], [1, 1, 0.5]]
  holes: [{box: [[0.5, 0.5, 0], [1, 1, 0.5]]}]
equation: {diffusion: 1 + z, source: manufactured}
boundary: {default: {value: manufactured}}
exact: sin(x + 2*y) * exp(z)
solver: {size: 0.5, neurons: 350}
""", 3, 0.375,
    lambda m, x, y, z: m.sin(x + 2 * y) * m.exp(z),
    lambda m, x, y, z: [m.cos(x + 2 * y) * m.exp(z), 2 * m.cos(x + 2 * y) * m.exp(z),
                        m.sin(x + 2 * y) * m.exp(z)],
    lambda region, x, y, z: 1 + z)

# The solver refines this one around its pole, so its subdomains have several levels.
GRADED = Sample(
    """\
title: A pole near a corner
domain: {rectangle: [[0, 0], [2, 1]]}
boundary: {default: {value: manufactured}}
exact: log((x + 0.02)^2 + (y + 0.02)^2)
solver: {accuracy: 1e-8}
""", 2, 2,
    lambda m, x, y: m.log((x + 0.02)**2 + (y + 0.02)**2),
    lambda m, x, y: [2 * (t + 0.02) / ((x + 0.02)**2 + (y + 0.02)**2) for t in (x, y)],
    lambda region, x, y: 1)

# Its subdomains are cut across x and y towards a pole, and stay long along z.
CUT = Sample(
    """\
title: A line source near an edge
domain: {box: [[0, 0, 0], [1, 0.25, 0.25]]}
boundary: {default: {value: manufactured}}
exact: z + log((x + 0.1)^2 + (y + 0.1)^2)/4
solver: {accuracy: 2e-8}
""", 3, 1 / 16,
    lambda m, x, y, z: z + m.log((x + 0.1)**2 + (y + 0.1)**2) / 4,
    lambda m, x, y, z: [*((t + 0.1) / ((x + 0.1)**2 + (y + 0.1)**2) / 2 for t in (x, y)),
                        1 + 0 * z],
    lambda region, x, y, z: 1)
