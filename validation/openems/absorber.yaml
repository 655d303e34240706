name: Resistive patches over a ground plane
exit: ground
layers:
  - patch: { period: 4 mm, ratio: 0.8, resistance: 100 ohm }
  - slab: { thickness: 2 mm, permittivity: 2.2 }
sweep: { from: 6 GHz, to: 20 GHz, points: 15 }
