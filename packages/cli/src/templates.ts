import absorber from '../../../examples/absorber.yaml?raw';
import bandpass from '../../../examples/bandpass.yaml?raw';
import highImpedanceSurface from '../../../examples/high-impedance-surface.yaml?raw';
import lowpass from '../../../examples/lowpass.yaml?raw';
import paperFigure2 from '../../../examples/paper-figure-2.yaml?raw';
import paperFigure3 from '../../../examples/paper-figure-3.yaml?raw';
import radome from '../../../examples/radome.yaml?raw';
import sevenSheetFilter from '../../../examples/seven-sheet-filter.yaml?raw';
import synthesis from '../../../examples/synthesis.yaml?raw';
import tolerances from '../../../examples/tolerances.yaml?raw';

/** The text of each file of `examples/`, by name. The first line of each says what it is. */
export const TEMPLATES: ReadonlyMap<string, string> = new Map([
  ['bandpass', bandpass],
  ['seven-sheet-filter', sevenSheetFilter],
  ['lowpass', lowpass],
  ['radome', radome],
  ['absorber', absorber],
  ['high-impedance-surface', highImpedanceSurface],
  ['paper-figure-2', paperFigure2],
  ['paper-figure-3', paperFigure3],
  ['synthesis', synthesis],
  ['tolerances', tolerances],
]);

export const DEFAULT_TEMPLATE = 'bandpass';
