name: A patch and a grid, shifted along x alone, on a lossy slab
exit: { permittivity: 2 }
layers:
  - patch: { period: 4 mm, ratio: 0.7 }
  - slab: { thickness: 0.5 mm, permittivity: 3, lossTangent: 0.05 }
  - grid: { period: 4 mm, ratio: 0.8, shift: [0.5, 0] }
sweep: { from: 14 GHz, to: 16 GHz, points: 5 }
