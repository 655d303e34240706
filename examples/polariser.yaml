# A meanderline polariser for Ku band: three sheets that make a slant wave circular.
#
#   fss optimize polariser.yaml --plot polariser.svg
name: Meanderline polariser

variables:
  pitch: { min: 5.5 mm, max: 9 mm, value: 6.374 mm } # from one line to the next
  outer: { min: 1.5 mm, max: 5 mm, value: 3.64 mm } # the heights of the meanders
  inner: { min: 1.5 mm, max: 5 mm, value: 4.261 mm }
  foam: { min: 3 mm, max: 7 mm, value: 3.995 mm }

# Each sheet is inductive along its lines and capacitive across them. Together they put 90 degrees
# between those two parts of the wave. Foam cannot be etched, so each is etched on a polyimide film,
# and the films are then bonded to the foam. Add the glue as a slab once you know it.
layers:
  - metal: &outer
      period: [3 mm, pitch]
      thickness: 0.5 oz
      shapes:
        - meander: { height: outer, trace: 0.3 mm }
  - slab: &film { thickness: 2 mil, material: Polyimide }
  - slab: &spacer { thickness: foam, permittivity: 1.07 }
  - metal:
      period: [3 mm, pitch]
      thickness: 0.5 oz
      shapes:
        - meander: { height: inner, trace: 0.3 mm }
  - slab: *film
  - slab: *spacer
  - slab: *film
  - metal: *outer

# The wave comes in at 45 degrees to the lines. `into: total` counts both polarisations that leave.
mask:
  - { from: 11.7 GHz, to: 14.5 GHz, polarization: 45 deg, transmissionAxialRatio: { max: 1 dB } }
  - { from: 11.7 GHz, to: 14.5 GHz, polarization: 45 deg, into: total, reflection: { max: -15 dB } }

sweep: { from: 9 GHz, to: 17 GHz, points: 161 }
