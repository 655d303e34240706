# A dual-band wall covering of two loops: it stops Wi-Fi at 2.4 and 5 GHz, and passes 3.5 GHz.
#
#   fss optimize double-loop.yaml --plot double-loop.svg
name: Double square loop

variables:
  D: { min: 18 mm, max: 28 mm, value: 20.08 mm }
  gap: { min: 0.2 mm, max: 3 mm, value: 1.096 mm } # between the outer loops, which stop the lower band
  outerTrace: { min: 0.2 mm, max: 2 mm, value: 0.6761 mm }
  inner: { min: 0.45, max: 0.78, value: 0.7206 } # the side of the loop that stops the upper band, over D
  innerTrace: { min: 0.2 mm, max: 3 mm, value: 1.284 mm } # a wider trace stops a wider band

layers:
  - metal:
      period: D
      thickness: 1 oz
      shapes:
        - loop: { side: D - gap, trace: outerTrace }
        - loop: { side: inner * D, trace: innerTrace }
  - slab: { thickness: 0.8 mm, material: FR-4 }

mask:
  - { from: 2.4 GHz, to: 2.5 GHz, transmission: { max: -19 dB } }
  - { from: 3.4 GHz, to: 3.6 GHz, reflection: { max: -14 dB } }
  - { from: 5.15 GHz, to: 5.85 GHz, transmission: { max: -16 dB } }

sweep: { from: 1 GHz, to: 7 GHz, points: 241 }

fabrication: { minFeature: 0.2 mm }
