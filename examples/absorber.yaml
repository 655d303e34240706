# A thin absorber: resistive patches on a foam spacer over a ground plane.
#
#   fss optimize absorber.yaml --plot absorber.svg
name: Resistive patch absorber

variables:
  D: { min: 4 mm, max: 12 mm, value: 12 mm }
  r: { min: 0.4, max: 0.95, value: 0.8997 }
  R: { min: 30 ohm, max: 400 ohm, value: 190.4 ohm } # per square
  h: { min: 2 mm, max: 6 mm, value: 4.551 mm }

layers:
  - patch: { period: D, ratio: r, resistance: R }
  - slab: { thickness: h, material: Rohacell 51 HF }
exit: ground

mask:
  - { from: 7 GHz, to: 18 GHz, absorption: { min: 90 % } }

sweep: { from: 2 GHz, to: 20 GHz, points: 181 }
