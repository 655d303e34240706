# Figure 3 of Tuzov's paper: one patch sheet with a fixed gap, at three periods.
#
# The closed forms give the paper's dashed curves, and the default model a full-wave solution:
#
#   fss simulate paper-figure-3.yaml --model quasistatic --set D=4mm --plot figure-3.svg
name: Patch sheet of fixed gap

variables:
  D: { values: [1 mm, 2 mm, 4 mm], value: 2 mm }

incident: air
exit: { permittivity: 3 }
layers:
  - patch: { period: D, gap: 0.4 mm }

sweep: { from: 1 GHz, to: 30 GHz, points: 117 }
