import { existsSync, readFileSync, statSync } from 'node:fs';
import { InputError } from '@fss-stack/core';
import { nearest } from '@fss-stack/formats/internal';
import absorber from '../../../../examples/absorber.yaml?raw';
import bandpass from '../../../../examples/bandpass.yaml?raw';
import bandstop from '../../../../examples/bandstop.yaml?raw';
import dichroic from '../../../../examples/dichroic.yaml?raw';
import highImpedanceSurface from '../../../../examples/high-impedance-surface.yaml?raw';
import loopAbsorber from '../../../../examples/loop-absorber.yaml?raw';
import lowpass from '../../../../examples/lowpass.yaml?raw';
import paperFigure2 from '../../../../examples/paper-figure-2.yaml?raw';
import paperFigure3 from '../../../../examples/paper-figure-3.yaml?raw';
import polariser from '../../../../examples/polariser.yaml?raw';
import radome from '../../../../examples/radome.yaml?raw';
import reflectarray from '../../../../examples/reflectarray.yaml?raw';
import resistorAbsorber from '../../../../examples/resistor-absorber.yaml?raw';
import sevenSheetFilter from '../../../../examples/seven-sheet-filter.yaml?raw';
import doubleLoop from '../../../../examples/shapes/double-loop.yaml?raw';
import slotRadome from '../../../../examples/slot-radome.yaml?raw';
import synthesis from '../../../../examples/synthesis.yaml?raw';
import tolerances from '../../../../examples/tolerances.yaml?raw';
import { checkWritable, fileError, isSameFile, onFile, writeAtomically } from '../io/files.js';
import { EXIT } from '../terminal/exit.js';
import { note, print, printData } from '../terminal/streams.js';
import { formatTable, viewOf } from '../terminal/view.js';
import { defineCommand } from './flags.js';

/** The text of each file of `examples/`, and of one in `shapes/`, by name. The first line of each says what it is. */
export const TEMPLATES: ReadonlyMap<string, string> = new Map([
  ['bandpass', bandpass],
  ['seven-sheet-filter', sevenSheetFilter],
  ['lowpass', lowpass],
  ['radome', radome],
  ['absorber', absorber],
  ['high-impedance-surface', highImpedanceSurface],
  ['bandstop', bandstop],
  ['double-loop', doubleLoop],
  ['slot-radome', slotRadome],
  ['dichroic', dichroic],
  ['loop-absorber', loopAbsorber],
  ['resistor-absorber', resistorAbsorber],
  ['polariser', polariser],
  ['reflectarray', reflectarray],
  ['paper-figure-2', paperFigure2],
  ['paper-figure-3', paperFigure3],
  ['synthesis', synthesis],
  ['tolerances', tolerances],
]);

const DEFAULT_TEMPLATE = 'bandpass';

export default defineCommand({
  positionals: {
    template: {
      type: 'string',
      describe: `One of ${[...TEMPLATES.keys()].join(', ')} (default ${DEFAULT_TEMPLATE})`,
    },
  },
  flags: {
    output: {
      alias: 'o',
      type: 'string',
      describe: 'The file to write (default TEMPLATE.yaml), or - for standard output alone',
    },
    force: { type: 'boolean', describe: 'Replace the file if it exists' },
    list: { type: 'boolean', describe: 'Describe the templates' },
  },
  examples: [
    ['fss init', 'Write bandpass.yaml'],
    ['fss init radome -o wall.yaml', 'Another template, under a name of your own'],
    ['fss init --list', 'What each template is'],
  ],
  async run({ template = DEFAULT_TEMPLATE, output, force, list }) {
    if (list) {
      const rows = [...TEMPLATES].map(([name, text]) => [name, text.slice(2, text.indexOf('\n'))]);
      print(formatTable(['Template', 'What it is'], rows, viewOf(process.stdout)));
      return EXIT.success;
    }
    // "fss init filter.yaml" names the file to write.
    const stem = template.replace(/\.ya?ml$/i, '');
    const namesFile = stem !== template && output === undefined;
    const text = templateText(namesFile && !TEMPLATES.has(stem) ? DEFAULT_TEMPLATE : stem);
    const path = output ?? (namesFile ? template : `${stem}.yaml`);

    const redirected = output === undefined && !namesFile && !process.stdout.isTTY;
    if (path !== '-' && !(redirected && isSameFile(path, '/dev/stdout'))) {
      checkWritable(path);
      if (!force) refuseToReplace(path, text);
      writeAtomically(path, text);
      const command = /^synthesis:/m.test(text) ? 'synthesize' : 'optimize';
      note(`Wrote ${path}. Edit its mask, then run: fss ${command} ${path} --plot plot.svg`);
    }
    if (path === '-' || redirected) printData(text);
    return EXIT.success;
  },
});

function templateText(name: string): string {
  const text = TEMPLATES.get(name);
  if (text !== undefined) return text;
  const names = [...TEMPLATES.keys()];
  const guess = nearest(name, names);
  const fix = guess ? `Did you mean ${guess}?` : `The templates are ${names.join(', ')}.`;
  throw new InputError('unknown-template', `There is no template "${name}". ${fix}`);
}

function refuseToReplace(path: string, text: string): void {
  const differs = onFile('write', path, () => {
    return existsSync(path) && statSync(path).isFile() && readFileSync(path, 'utf8') !== text;
  });
  if (differs)
    throw fileError('write', path, 'it exists. Give another name with --output, or --force');
}
