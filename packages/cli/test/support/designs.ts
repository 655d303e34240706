/** One patch sheet with the dimensions of the closed form's check values. */
export const SHEET = `exit: { permittivity: 3 }
layers:
  - patch: { period: 2 mm, ratio: 0.8 }
sweep: { frequencies: [8 GHz, 16 GHz] }
`;

/** A quarter-wave match from air to ε = 4, whose answer is known: ε = 2 and 5.3 mm. */
export const MATCH = `# Keep this comment.
name: Quarter-wave match
variables:
  h: { min: 3 mm, max: 8 mm } # and this one
  e: { min: 1.2, max: 3 }
exit: { permittivity: 4 }
layers:
  - slab: { thickness: h, permittivity: e }
mask:
  - { from: 9 GHz, to: 11 GHz, reflection: { max: -20 dB } }
sweep: { from: 5 GHz, to: 15 GHz, points: 41 }
`;

/** The same with a limit that no single slab meets. */
export const HOPELESS = MATCH.replace('-20 dB', '-60 dB').replace('max: 8 mm', 'max: 4 mm');

/** A search of many seconds: 24 sheets, each with a ratio and a slab of its own. */
export const SLOW = `variables:
  D: { min: 2 mm, max: 6 mm }
layers:
${'  - patch: { period: D, ratio: { min: 0.2, max: 0.9 } }\n  - slab: { thickness: { min: 2 mm, max: 6 mm }, permittivity: 2.2 }\n'.repeat(24)}mask:
  - { from: 2 GHz, to: 10 GHz, reflection: { max: -40 dB } }
  - { from: 11 GHz, to: 20 GHz, transmission: { max: -90 dB } }
`;

export const QUICK = ['--model', 'quasistatic'];
