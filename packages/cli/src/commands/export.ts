import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, isSheet, latticeOf, type Stack, type Warning } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import {
  exportArtwork,
  exportCells,
  exportOpenEms,
  formatQuantity,
  parseQuantity,
  type Artwork,
  type ArtworkFormat,
  type ArtworkOptions,
  type DesignFile,
} from '@fss-stack/formats';
import { findUnit } from '@fss-stack/formats/internal';
import { readDesign } from '../io/design-input.js';
import { checkWritable, makeFolder, refuseToOverwrite, writeAtomically } from '../io/files.js';
import { currentStack } from '../solve/analysis.js';
import { EXIT } from '../terminal/exit.js';
import { note, print, printData, warn } from '../terminal/streams.js';
import { badFlag, defineCommand, designFileArgument, designFlags } from './flags.js';

type Target = ArtworkFormat | 'openems';
type PanelChoice = ArtworkOptions['panel'];

const EXTENSIONS: Readonly<Record<Target, string>> = {
  gerber: '.gbr',
  dxf: '.dxf',
  svg: '.svg',
  openems: '.py',
};
/** The side of the panel, in periods, where none is given. */
const DEFAULT_CELLS = 20;

function lengthOf(flag: string, text: string, unit?: string): number {
  try {
    return parseQuantity(text, 'length', unit);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError('usage', `${flag}: ${error.message}`)
      : error;
  }
}

/** Reads `100x80mm`, `4 in × 3 in`, or `100mm` for a square. */
function panelOf(text: string): PanelChoice {
  const sides = text.split(/[x×*]/i).map((side) => side.trim());
  const unit = findUnit(/\p{L}*$/u.exec(text.trim())?.[0] ?? '');
  if (sides.length > 2 || sides.includes('') || unit?.dimension !== 'length') {
    throw badFlag('--panel', 'a width and a height with their unit, such as 100x80mm', text);
  }
  const [width, height = width] = sides.map((side) => lengthOf('--panel', side, unit.name));
  return { width, height };
}

function defaultPanel(stack: Stack, unit: string): PanelChoice {
  const periods = stack.layers.filter(isSheet).flatMap(latticeOf).map(plane.norm);
  const side = periods.length > 0 ? DEFAULT_CELLS * Math.max(...periods) : 0.1;
  const size = formatQuantity(side, 'length', { unit });
  if (periods.length > 0)
    note(`The panel is ${size} square, or ${DEFAULT_CELLS} periods. Set it with --panel.`);
  return { width: side, height: side };
}

/** `--output` is a folder, unless it has the format's extension and so names the files too. */
function destination(
  to: Target,
  input: string,
  output?: string,
): { folder: string; stem: string; named: boolean } {
  const stem = input === '-' ? 'design' : parse(input).name;
  if (output === undefined)
    return { folder: to === 'openems' ? '.' : `${stem}-${to}`, stem, named: false };
  const { dir, name, ext } = parse(output);
  if (ext.toLowerCase() === EXTENSIONS[to]) return { folder: dir || '.', stem: name, named: true };
  if (output === '-' || Object.values(EXTENSIONS).includes(ext.toLowerCase())) {
    throw badFlag(
      '--output',
      `a folder or a name that ends in ${EXTENSIONS[to]} for --to ${to}`,
      output,
    );
  }
  return { folder: output, stem, named: false };
}

function openEmsModel(stack: Stack, file: DesignFile, name: string): Artwork {
  const { text, warnings } = exportOpenEms(stack, {
    frequenciesHz: file.frequenciesHz,
    name: file.name,
  });
  const oblique = file.requirements.incidences.some(({ thetaDeg }) => thetaDeg !== 0);
  const message =
    "The openEMS model is at normal incidence, and leaves out the design's other angles.";
  return {
    files: [{ name, text }],
    warnings: oblique ? [...warnings, { code: 'openems-normal', message }] : warnings,
  };
}

/** A layer or a table of parts from an earlier export that this one lacks could go to the manufacturer by mistake. */
function leftovers(folder: string, names: readonly string[]): Warning[] {
  const family = (name: string): string | undefined =>
    /^(.*)-layer\d+-\w+(\.\w+)$/.exec(name)?.slice(1).join();
  const ours = family(names[0]);
  if (!ours) return [];
  const assembly = names.at(-1)?.replace(/-stackup\.csv$/, '-assembly.csv');
  const stale = readdirSync(folder).filter(
    (name) => (family(name) === ours || name === assembly) && !names.includes(name),
  );
  const message = `${folder} also holds ${stale.join(', ')}, from another stack. Remove that before you send the folder.`;
  return stale.length > 0 ? [{ code: 'stale-artwork', message }] : [];
}

function save(folder: string, { files }: Artwork, inputs: readonly string[]): void {
  const paths = files.map(({ name }) => join(folder, name));
  makeFolder(folder);
  for (const path of paths) {
    refuseToOverwrite(path, inputs);
    checkWritable(path);
  }
  files.forEach(({ text }, index) => writeAtomically(paths[index], text));
  warn(
    leftovers(
      folder,
      files.map(({ name }) => name),
    ),
  );
  print(paths.join('\n'));
}

export default defineCommand({
  positionals: { file: designFileArgument },
  flags: {
    to: {
      type: 'string',
      choices: Object.keys(EXTENSIONS),
      demandOption: true,
      describe: 'Artwork with tables of the stack-up and any loads, or a Python model for openEMS',
      coerce: (name: string): Target => name.toLowerCase() as Target,
    },
    output: {
      alias: 'o',
      type: 'string',
      describe: 'The folder for the artwork; for openems, a .py file or - for standard output',
    },
    panel: {
      type: 'string',
      describe: `The panel's size, such as 100x80mm (default ${DEFAULT_CELLS} periods square)`,
      coerce: panelOf,
    },
    etch: {
      type: 'string',
      describe: 'Etch allowance added to each metal width, such as 20um',
      coerce: (text: string): number => lengthOf('--etch', text),
    },
    marks: {
      type: 'boolean',
      describe: 'Draw alignment marks outside the panel; --no-marks omits them',
    },
    flatten: {
      type: 'boolean',
      describe:
        'Write every cell as its own polyline, for an importer that reads an array as one cell',
    },
    cell: {
      type: 'boolean',
      describe: 'With --to dxf: one cell of each sheet, which a dxf shape reads back',
    },
    ...designFlags,
  },
  examples: [
    ['fss export f.yaml --to gerber --panel 100x80mm', 'Gerber files and a stack-up table'],
    ['fss export f.yaml --to dxf --etch 20um -o artwork', 'DXF files, with the metal drawn wider'],
    ['fss export f.yaml --to openems -o model.py', 'A model to check the design with'],
  ],
  async run(args) {
    const { to, output, etch, marks, flatten } = args;
    const misplaced = (['panel', 'etch', 'marks', 'flatten'] as const).find(
      (flag) => args[flag] !== undefined,
    );
    if (to === 'openems' && misplaced) {
      throw new InputError(
        'usage',
        `--${misplaced} is for artwork. An openEMS model is one cell, as designed.`,
      );
    }
    if (args.cell && (to !== 'dxf' || misplaced)) {
      const cause = misplaced ? `It takes no --${misplaced}.` : 'Use it with --to dxf.';
      throw new InputError('usage', `--cell draws one cell, as designed. ${cause}`);
    }
    const piped = to === 'openems' && output === '-';
    const { folder, stem, named } = destination(to, args.file, piped ? undefined : output);
    const { file, paths } = await readDesign(args.file, args.set);
    const { stack, warnings } = currentStack(file);
    const lengthUnit = file.units.length;
    const result =
      to === 'openems'
        ? openEmsModel(stack, file, named ? `${stem}.py` : `${stem}-openems.py`)
        : args.cell
          ? exportCells(stack, { name: file.name, baseName: stem })
          : exportArtwork(stack, {
              format: to,
              panel: args.panel ?? defaultPanel(stack, lengthUnit),
              etch,
              marks,
              flatten,
              name: file.name,
              baseName: stem,
              lengthUnit,
            });
    warn([...warnings, ...result.warnings]);
    if (piped) printData(result.files[0].text);
    else save(folder, result, paths);
    return EXIT.success;
  },
});
