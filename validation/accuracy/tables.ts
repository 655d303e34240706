import { readdirSync, readFileSync } from 'node:fs';
import { circuit, quasistatic } from '@fss-stack/cascade';
import { complex, type SheetKind, type Stack } from '@fss-stack/core';
import { parseDesign, requireDesign } from '@fss-stack/formats';
import { fullwave } from '@fss-stack/fullwave';
import { type Design, judge } from '@fss-stack/optimizer';
import { type Case, coupledCase, Draw, singleSheetCase } from '../../scripts/circuit/cases.js';
import { filmCase, tripleCase } from '../../scripts/circuit/cases.js';
import { errorsOf, formatError, type TrueWave } from './errors.js';

/** A header and rows. */
export type AccuracyTable = string[][];

const MODELS = [quasistatic, circuit, fullwave];
const MODEL_TITLES = MODELS.map(({ name }) => `\`${name}\``);
/** Not the seed of the fit, so that the circuit model has seen none of these stacks. */
const SEED = 2;
const CASES_IN_FAMILY = 40;

/** The stack of a design file without variables. */
function referenceStack(name: string): Stack {
  return requireDesign(parseDesign(readFileSync(`fixtures/reference/${name}.yaml`, 'utf8'))).build(
    {},
  );
}

/** Each model against the stored references. It throws where `circuit` misses a single sheet. */
export function referenceTable(): AccuracyTable {
  const names = readdirSync('fixtures/reference').flatMap(
    (file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? [],
  );
  const rows = names.map((name) => {
    const { frequenciesHz, results } = JSON.parse(
      readFileSync(`fixtures/reference/${name}.json`, 'utf8'),
    ) as {
      frequenciesHz: number[];
      results: TrueWave[];
    };
    const largest = MODELS.map((model) => {
      const errors = errorsOf(model, referenceStack(name), frequenciesHz, results);
      return errors && Math.max(...errors);
    });
    if (/^(patch|grid)-D/.test(name) && !((largest[1] ?? NaN) <= 3e-3)) {
      throw new Error(`The circuit model is ${largest[1]} from ${name}, and may be 3e-3.`);
    }
    return [`\`${name}\``, ...largest.map(formatError)];
  });
  return [['Stack', ...MODEL_TITLES], ...rows];
}

function withMetal(one: Case, metal: (draw: Draw) => object, draw: Draw): Case {
  const layers = one.stack.layers.map((layer) =>
    layer.kind === 'slab' ? layer : { ...layer, ...metal(draw) },
  );
  return { ...one, stack: { ...one.stack, layers } };
}

const eitherKind = (draw: Draw): SheetKind => (draw.chance(0.5) ? 'patch' : 'grid');

const FAMILIES: Record<string, (draw: Draw) => Case> = {
  'One sheet between half-spaces': (draw) => singleSheetCase(draw, eitherKind(draw), 0),
  'One sheet on a slab of 0.004 D to 0.5 D': (draw) => singleSheetCase(draw, eitherKind(draw), 2),
  'One sheet 0.04 D to 0.6 D over ground': (draw) => singleSheetCase(draw, eitherKind(draw), 4),
  'One sheet of 1 to 300 Ω per square': (draw) =>
    withMetal(
      singleSheetCase(draw, eitherKind(draw), 0),
      () => ({ resistance: draw.logBetween(1, 300) }),
      draw,
    ),
  'Two or three sheets, 0.045 D to 0.7 D apart': (draw) =>
    coupledCase(draw, [eitherKind(draw), eitherKind(draw)]),
  'Three sheets, 0.045 D to 0.3 D apart': (draw) =>
    tripleCase(draw, [eitherKind(draw), eitherKind(draw), eitherKind(draw)]),
  'A grid with patches, 0.004 D to 0.04 D apart': filmCase,
};

function quantiles(values: readonly number[]): string {
  const sorted = values.toSorted((a, b) => a - b);
  return [0.5, 0.9]
    .map((share) => formatError(sorted[Math.floor(share * sorted.length)]))
    .join(' / ');
}

/** The cascade models against `fullwave` on random stacks, over the lower two thirds of each sweep. */
export function randomTable(): AccuracyTable {
  let stream = 0;
  const rows = Object.entries(FAMILIES).map(([title, drawCase]) => {
    const largest: number[][] = [[], []];
    for (let i = 0; i < CASES_IN_FAMILY; i++) {
      const { stack, incidence, frequenciesHz } = drawCase(new Draw(SEED, stream++));
      const lower = frequenciesHz.slice(0, Math.floor((2 * frequenciesHz.length) / 3));
      // The solver converges slowly on films.
      const tolerance = drawCase === filmCase ? 0.02 : undefined;
      const { results } = fullwave.solve(stack, lower, [incidence], { tolerance });
      largest.forEach((list, model) => {
        const errors = errorsOf(MODELS[model], stack, lower, results);
        if (errors) list.push(Math.max(...errors));
      });
    }
    return [title, ...largest.map(quantiles)];
  });
  return [['Stacks', ...MODEL_TITLES.slice(0, 2)], ...rows];
}

const BEST_KNOWN = JSON.parse(readFileSync('fixtures/masks/best-known.json', 'utf8')) as Record<
  string,
  { variables: Record<string, number> }
>;

/** A mask's design, and the best stack known for it. */
export function bestKnown(fileName: string): { design: Design; stack: Stack } {
  const file = parseDesign(readFileSync(`fixtures/masks/${fileName}`, 'utf8'));
  const values = file.variables.map(({ name, dimension }): [string, number] => [
    name,
    BEST_KNOWN[fileName].variables[name] * (dimension === 'length' ? 1e-3 : 1),
  ]);
  const design = requireDesign(file);
  return { design, stack: design.build(Object.fromEntries(values)) };
}

/** The margin that each model gives the best known design of each mask. */
export function marginTable(): AccuracyTable {
  const rows = Object.keys(BEST_KNOWN).map((fileName) => {
    const { design, stack } = bestKnown(fileName);
    const isOblique = design.incidences.some(({ thetaDeg }) => thetaDeg > 0);
    const margins = MODELS.map((model) =>
      isOblique && model === quasistatic ? undefined : judge(stack, design, model).marginDb,
    );
    return [
      `\`${fileName.replace('.yaml', '')}\``,
      ...margins.map((margin) => margin?.toFixed(2).replace('-', '−') ?? '–'),
    ];
  });
  return [['Mask', ...MODEL_TITLES], ...rows];
}

/** |S11| of the sheet of Tuzov's Table 1, with the deviations that he prints there. */
export function paperTable(): AccuracyTable {
  const published = { 4: '0.14 %', 8: '0.38 %', 12: '0.47 %', 16: '0.34 %' };
  const frequenciesHz = Object.keys(published).map((gigahertz) => Number(gigahertz) * 1e9);
  const [formula, truth] = [quasistatic, fullwave].map((model) =>
    model
      .solve(referenceStack('patch-D2-r80'), frequenciesHz, undefined, { tolerance: 1e-5 })
      .results[0].s11.map(complex.magnitude),
  );
  return [
    ['', ...Object.keys(published).map((gigahertz) => `${gigahertz} GHz`)],
    ['Equation 30', ...formula.map((value) => value.toFixed(4))],
    ['`fullwave`', ...truth.map((value) => value.toFixed(4))],
    [
      'Deviation, here',
      ...truth.map((value, i) => `${(100 * (formula[i] / value - 1)).toFixed(1)} %`),
    ],
    ['Deviation in Table 1', ...Object.values(published)],
  ];
}

/** The static capacitance of a patch sheet over that of equation 30. */
export function capacitanceTable(): AccuracyTable {
  const ratios = [0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95];
  const shares = ratios.map((ratio) => {
    const stack: Stack = {
      incident: { permittivity: 1 },
      exit: { permittivity: 1 },
      layers: [{ kind: 'patch', period: 1e-3, ratio }],
    };
    // In air, S11/S21 is minus half the sheet's admittance.
    const [formula, truth] = [quasistatic, fullwave].map((model) => {
      const [{ s11, s21 }] = model.solve(stack, [3e9], undefined, { tolerance: 1e-7 }).results;
      return complex.magnitude(complex.divide(s11[0], s21[0]));
    });
    return (truth / formula).toFixed(3);
  });
  return [
    ['w/D', ...ratios.map(String)],
    ['`fullwave` C over that of equation 30', ...shares],
  ];
}
