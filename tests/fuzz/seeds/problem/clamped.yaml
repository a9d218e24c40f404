Title: Wärme
Domain: {Disk: {centre: [0, 0], radius: 1}}
equation: {type: biharmonic, source: manufactured}
boundary: {rim: {value: 0, slope: manufactured}}
exact: x^4 # known
