# A thin absorber: resistive patches on a foam spacer over a ground plane.
#
#   fss optimize absorber.yaml --plot absorber.svg
name: Resistive patch absorber

variables:
  D: { min: 4 mm, max: 14 mm }
  r: { min: 0.4, max: 0.95 }
  R: { min: 30 ohm, max: 400 ohm } # per square
  h: { min: 2 mm, max: 5 mm }

layers:
  - patch: { period: D, ratio: r, resistance: R }
  - slab: { thickness: h, material: Rohacell 51 HF }
exit: ground

mask:
  - { from: 8 GHz, to: 16 GHz, absorption: { min: 90 % } }

sweep: { from: 2 GHz, to: 20 GHz, points: 181 }
