# A metal-mesh low-pass for a 90 GHz receiver: five patch sheets in polypropylene.
#
#   fss optimize lowpass.yaml --plot lowpass.svg
name: Millimetre-wave low-pass

variables:
  D: { min: 200 um, max: 550 um }
  r1: { min: 0.3, max: 0.95 }
  r2: { min: 0.3, max: 0.95 }
  r3: { min: 0.3, max: 0.95 }
  t1: { min: 100 um, max: 450 um }
  t2: { min: 100 um, max: 450 um }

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
  - { from: 70 GHz, to: 110 GHz, reflection: { max: -15 dB } }
  # Two values make a sloped limit: the first holds at `from`, the second at `to`.
  - { from: 180 GHz, to: 220 GHz, transmission: { max: [-12 dB, -20 dB] } }
  - { from: 220 GHz, to: 280 GHz, transmission: { max: -20 dB } }

sweep: { from: 20 GHz, to: 300 GHz, points: 281 }

fabrication: { minFeature: 10 um }
