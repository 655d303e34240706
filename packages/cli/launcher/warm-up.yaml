# A quick search that passes through every stage, for the bytecode.
variables:
  r: { min: 0.3, max: 0.7 }
  t: { min: 1 mm, max: 2 mm }
incidence: { theta: [0 deg, 20 deg], phi: [0 deg, 45 deg] }
layers:
  - patch: { period: 3 mm, ratio: r }
  - slab: { thickness: t, permittivity: 3, lossTangent: 0.001 }
  - grid: { period: 3 mm, ratio: 0.8 }
  - slab: { thickness: 1 mm, permittivity: 3 }
  - patch: { period: 3 mm, ratio: r }
mask:
  - { from: 2 GHz, to: 3 GHz, transmission: { max: -3 dB } }
  - { from: 10 GHz, to: 11 GHz, reflection: { max: -1 dB } }
