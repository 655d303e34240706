# A metal-mesh low-pass for a 90 GHz receiver: five patch sheets in polypropylene.
#
#   fss optimize lowpass.yaml --plot lowpass.svg
name: Millimetre-wave low-pass

variables:
  D: { min: 200 um, max: 550 um, value: 515.6 µm }
  r1: { min: 0.3, max: 0.95, value: 0.6433 }
  r2: { min: 0.3, max: 0.95, value: 0.9078 }
  r3: { min: 0.3, max: 0.95, value: 0.95 }
  t1: { min: 100 um, max: 450 um, value: 450 µm }
  t2: { min: 100 um, max: 450 um, value: 171.5 µm }

layers:
  - patch: { period: D, ratio: r1 }
  - slab: { thickness: t1, material: Polypropylene }
  - patch: { period: D, ratio: r2 }
  - slab: { thickness: t2, material: Polypropylene }
  - patch: { period: D, ratio: r3 }
  - slab: { thickness: t2, material: Polypropylene }
  - patch: { period: D, ratio: r2 }
  - slab: { thickness: t1, material: Polypropylene }
  - patch: { period: D, ratio: r1 }

mask:
  - { from: 70 GHz, to: 110 GHz, reflection: { max: -20 dB } }
  # Two values make a sloped limit: the first holds at `from`, the second at `to`.
  - { from: 170 GHz, to: 200 GHz, transmission: { max: [-20 dB, -35 dB] } }
  - { from: 200 GHz, to: 280 GHz, transmission: { max: -35 dB } }

sweep: { from: 20 GHz, to: 300 GHz, points: 281 }

fabrication: { minFeature: 10 um }
