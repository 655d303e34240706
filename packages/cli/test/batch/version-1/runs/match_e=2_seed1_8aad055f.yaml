name: Quarter-wave match
variables:
  h: { min: 3 mm, max: 8 mm, value: 5.299632 mm }
  e: 2
exit: { permittivity: 4 }
layers:
  - slab: { thickness: h, permittivity: e }
mask:
  - { from: 9 GHz, to: 11 GHz, reflection: { max: -20 dB } }
sweep: { from: 5 GHz, to: 15 GHz, points: 41 }
