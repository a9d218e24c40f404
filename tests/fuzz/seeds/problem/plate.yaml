title: "A \"plate\""
define: {a: 2, r: 'hypot(x, y)'}
domain:
  polygon: [[0, 0], [4, 0], [4, a], [0, 3]]
  holes: [{disk: {center: [3, 1], radius: 1/2}}]
  regions:
    core: {rectangle: [[0, 0], [a, 0.5]]}
equation:
  convection: [a, &minus -1]
  source: >
    sin(r)
    + 1
materials: {core: {diffusion: 5}}
boundary:
  hole1: &cooled {transfer: 7, ambient: nx}
  side2: *cooled
  default: {value: *minus}
probes: [[1, 1]]
solver: {size: 0.5, rank-weights: [3, 1], no_overlap: true}
define.a=3
boundary.side2.ambient=y
probes.0=[1, 2]
solver.rank-weights.1=5
materials.core