# Figure 2 of Tuzov's paper: one patch sheet on a dielectric, at three patch widths.
#
# The closed forms give the paper's dashed curves, and the default model a full-wave solution:
#
#   fss simulate paper-figure-2.yaml --model quasistatic --set r=0.7 --plot figure-2.svg
name: Patch sheet of fixed period

variables:
  r: { values: [0.7, 0.8, 0.9], value: 0.8 } # w/D

incident: air
exit: { permittivity: 3 }
layers:
  - patch: { period: 2 mm, ratio: r }

sweep: { from: 1 GHz, to: 30 GHz, points: 117 }
