import { complex, InputError } from '@fss-stack/core';
import type { Complex, Medium, Polarization, Response } from '@fss-stack/core';
import type { Stack, Warning, WaveResponse } from '@fss-stack/core';
import { isDispersive, isPlainMedium } from '@fss-stack/core/internal';
import { crossMatters } from '../../waves/terms.js';
import { NAME_PREFIX, OUR_SIGNATURE, portsInName } from './network.js';
import { isCutOff, portImpedance } from './normalization.js';
import { renormalize } from './rows.js';

/** How to write a response as Touchstone. */
export interface TouchstoneOptions {
  /** Its extension picks the ports: `.s1p`, `.s2p`, `.s4p`, or `.ts` for version 2.0. */
  readonly fileName: string;
  /** The design's name, for a comment. */
  readonly name?: string;
  /** Where absent, TE and TM each get a file unless they are the same. */
  readonly polarization?: Polarization;
  /** Makes a `.ts` file hold TE and TM together where cross-polar terms matter, as `.s4p` always does. */
  readonly keepCross?: boolean;
  /** Renormalises every port to this many ohms. Where absent, each keeps its wave impedance. */
  readonly referenceOhms?: number;
}

function refuse(message: string): never {
  throw new InputError('invalid-output', message, 'output');
}

/** Refuses a name or an option that does not suit the stack's exit. */
export function checkTouchstoneOptions(isGrounded: boolean, options: TouchstoneOptions): void {
  const { fileName, referenceOhms, polarization } = options;
  const ports = portsInName(fileName);
  if (referenceOhms !== undefined && !(referenceOhms > 0 && referenceOhms < Infinity)) {
    refuse('The reference resistance must be above 0 ohm.');
  }
  if (isGrounded && !/\.(s1p|ts)$/i.test(fileName)) {
    refuse(`A stack on a ground plane has one port, so ${fileName} must end in .s1p.`);
  }
  if (!isGrounded && !/\.(s[24]p|ts)$/i.test(fileName)) {
    refuse(
      `The stack has two sides, so ${fileName} must end in .s2p, or .s4p for TE and TM together.`,
    );
  }
  if (ports === 4 && polarization)
    refuse(`${fileName} holds both polarisations. Write .s2p for one.`);
}

interface OutgoingNetwork {
  /** Before the option line. They must be single lines of ASCII. */
  readonly comments: readonly string[];
  readonly portNames: readonly string[];
  /** In rising order. */
  readonly points: readonly {
    readonly hertz: number;
    readonly referenceOhms: readonly Complex[];
    readonly s: readonly (readonly Complex[])[];
  }[];
}

/** Any text as one line of printable ASCII, which is all that the specification allows. */
function commentText(text: string): string {
  // Some readers look for "! Port Impedance" anywhere in a line, so "!" is escaped too.
  const escaped = (letter: string): string =>
    `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/\s+/g, ' ').replace(/[^ "-~]/g, escaped);
}

/** A two-port is one line, by columns. Larger matrices take a line for each row. */
function dataLines(hertz: number, s: readonly (readonly Complex[])[]): string {
  const rows = s.length === 2 ? [[s[0][0], s[1][0], s[0][1], s[1][1]]] : s;
  return `${hertz} ${rows.map((row) => row.flat().join(' ')).join('\n  ')}`;
}

/**
 * The text of a Touchstone file of up to four ports, with every digit of its numbers.
 *
 * Unequal references go on the option line, as version 1.1 has them, or under `[Reference]`. They
 * also follow each frequency in HFSS's comments, which alone can hold a complex one and which more
 * programs read. Older scikit-rf looks for those only after the words "exported from HFSS".
 */
function serializeTouchstone(network: OutgoingNetwork, version: 1 | 2): string {
  const { points, portNames } = network;
  const resistances = points[0].referenceOhms.map((ohms) => Math.hypot(...ohms));
  const isPlain = points.every(({ referenceOhms }) =>
    referenceOhms.every(([re, im]) => re === resistances[0] && im === 0),
  );
  const isEven = resistances.every((ohms) => ohms === resistances[0]);
  const comments = [...network.comments];
  if (!isPlain)
    comments.push(
      'The reference impedances follow each frequency, as in files exported from HFSS.',
    );
  const keywords = [
    `[Number of Ports] ${portNames.length}`,
    ...(portNames.length === 2 ? ['[Two-Port Data Order] 21_12'] : []),
    `[Number of Frequencies] ${points.length}`,
    `[Reference] ${resistances.join(' ')}`,
    '[Network Data]',
  ];
  const impedances = (referenceOhms: readonly Complex[]): string =>
    isPlain ? '' : `\n! Port Impedance ${referenceOhms.flat().join(' ')}`;
  const lines = [
    ...comments.map((comment) => `! ${comment}`),
    ...(version === 2 ? ['[Version] 2.0'] : []),
    `# Hz S RI R ${version === 2 || isEven ? resistances[0] : resistances.join(' ')}`,
    ...portNames.map((name, port) => `! Port[${port + 1}] = ${name}`),
    ...(version === 2 ? keywords : []),
    ...points.map(({ hertz, s, referenceOhms }) => dataLines(hertz, s) + impedances(referenceOhms)),
    ...(version === 2 ? ['[End]'] : []),
  ];
  return `${lines.join('\n')}\n`;
}

type Outline = Pick<Stack, 'incident' | 'exit'>;
type File = { readonly fileName: string; readonly text: string };

const PARAMETERS = [
  ['s11', 's12'],
  ['s21', 's22'],
] as const;

function areAlike(te: WaveResponse, tm: WaveResponse): boolean {
  const near = (value: Complex, other: Complex): boolean =>
    Math.hypot(...complex.subtract(value, other)) < 1e-9;
  return (
    te.thetaDeg === 0 &&
    PARAMETERS.flat().every((name) => te[name].every((value, at) => near(value, tm[name][at])))
  );
}

function describe(medium: Medium): string {
  if (!isPlainMedium(medium)) return 'dispersive, magnetic or uniaxial, as the design gives it';
  const { permittivity, lossTangent } = medium;
  return `permittivity = ${permittivity}${lossTangent ? `, loss tangent = ${lossTangent}` : ''}`;
}

/** One file. Its ports go side by side, and on each side wave by wave, as in CST and HFSS. */
function fileText(
  { model, frequenciesHz }: Response,
  { incident, exit }: Outline,
  waves: readonly WaveResponse[],
  namesPolarization: boolean,
  options: TouchstoneOptions,
): string {
  const media = exit === 'ground' ? [incident] : [incident, exit];
  const ports = media.flatMap((medium, side) => waves.map((wave) => ({ medium, side, wave })));
  const { referenceOhms: ohms } = options;
  const rising = [...new Map(frequenciesHz.map((hertz, at) => [hertz, at]))].sort(
    ([a], [b]) => a - b,
  );
  const points = rising.map(([hertz, at]) => {
    const own = ports.map(({ medium, wave }) =>
      portImpedance(
        isCutOff(medium, incident, wave, hertz) ? incident : medium,
        incident,
        wave,
        hertz,
      ),
    );
    const referenceOhms = ohms === undefined ? own : own.map((): Complex => [ohms, 0]);
    const s = ports.map((out) =>
      ports.map(({ wave, side }): Complex => {
        const from = out.wave === wave ? wave : wave.cross;
        return from?.[PARAMETERS[out.side][side]][at] ?? [0, 0];
      }),
    );
    const moved = ohms === undefined ? s : renormalize(s, own, referenceOhms);
    return {
      hertz,
      referenceOhms,
      s: moved ?? refuse(`At ${hertz} Hz there is no S matrix on ${ohms} ohm.`),
    };
  });
  const comments = [
    OUR_SIGNATURE,
    ...(options.name ? [`${NAME_PREFIX} ${commentText(options.name)}`] : []),
    `Model: ${model}`,
    `Incidence: theta = ${waves[0].thetaDeg} deg, phi = ${waves[0].phiDeg} deg`,
    `Incident medium: ${describe(incident)}`,
    `Exit medium: ${exit === 'ground' ? 'a ground plane' : describe(exit)}`,
    'The reference planes are the outer faces of the stack.',
    ohms === undefined
      ? 'Each port is normalised to the wave impedance of its medium.'
      : `Every port is renormalised to ${ohms} ohm.`,
  ];
  const portNames = ports.map(
    ({ side, wave }) =>
      `${side === 0 ? 'incident' : 'exit'}${namesPolarization ? `:${wave.polarization}` : ''}`,
  );
  const version = /\.ts$/i.test(options.fileName) ? 2 : 1;
  return serializeTouchstone({ comments, portNames, points }, version);
}

/**
 * A response as Touchstone files: one for each angle, named like `x_theta30.s4p`, and in `.s1p` and
 * `.s2p` one for each polarisation where the two differ, named like `x_theta30_TM.s2p`.
 */
export function writeTouchstone(
  response: Response,
  stack: Outline,
  options: TouchstoneOptions,
): { files: File[]; warnings: Warning[] } {
  checkTouchstoneOptions(stack.exit === 'ground', options);
  const { fileName, polarization } = options;
  const { results } = response;
  const mayJoin = options.keepCross && !polarization && /\.ts$/i.test(fileName);
  const together = portsInName(fileName) === 4 || Boolean(mayJoin && crossMatters(results));
  const varies = (angle: 'thetaDeg' | 'phiDeg'): boolean =>
    results.some((wave) => wave[angle] !== results[0][angle]);
  const dot = fileName.lastIndexOf('.');
  const files = new Map<string, File>();
  for (let at = 0; at < results.length; at += 2) {
    const pair = results.slice(at, at + 2);
    const isOne = !together && areAlike(pair[0], pair[1]);
    const chosen = pair.filter(
      (wave) => wave.polarization === (polarization ?? (isOne ? 'TE' : wave.polarization)),
    );
    for (const waves of together ? [pair] : chosen.map((wave) => [wave])) {
      const suffix = [
        varies('thetaDeg') || varies('phiDeg')
          ? `_theta${Number(pair[0].thetaDeg.toPrecision(10))}`
          : '',
        varies('phiDeg') ? `_phi${Number(pair[0].phiDeg.toPrecision(10))}` : '',
        !together && chosen.length > 1 ? `_${waves[0].polarization}` : '',
      ];
      const name = fileName.slice(0, dot) + suffix.join('') + fileName.slice(dot);
      files.set(name, { fileName: name, text: fileText(response, stack, waves, !isOne, options) });
    }
  }
  return { files: [...files.values()], warnings: warningsOn(response, stack, together, options) };
}

function warningsOn(
  { results, frequenciesHz }: Response,
  { incident, exit }: Outline,
  together: boolean,
  { referenceOhms, keepCross }: TouchstoneOptions,
): Warning[] {
  const warnings: Warning[] = [];
  if (!together && crossMatters(results)) {
    const grounded = keepCross ? ' A .ts file holds them.' : '';
    const message = `The Touchstone files leave out the cross-polarised waves.${exit === 'ground' ? grounded : ' A .s4p holds them.'}`;
    warnings.push({ code: 'cross-polarization-omitted', message });
  }
  if (exit === 'ground') return warnings;
  const distinct = isDispersive(exit) ? frequenciesHz : frequenciesHz.slice(0, 1);
  const ports = results.flatMap((wave) => distinct.map((hertz) => ({ wave, hertz })));
  const travelling = ports.filter(({ wave, hertz }) => !isCutOff(exit, incident, wave, hertz));
  if (travelling.length < ports.length) {
    const message =
      'Past the critical angle no wave travels in the exit medium, so its ports have no true reference impedance and cannot be cascaded.';
    warnings.push({ code: 'port-cut-off', message });
  }
  const isComplex = travelling.some(
    ({ wave, hertz }) => portImpedance(exit, incident, wave, hertz)[1] !== 0,
  );
  if (isComplex && referenceOhms === undefined) {
    const message =
      'The exit medium has a complex wave impedance, which Touchstone holds only in "! Port Impedance" comments. Renormalise the file for a program that does not read them.';
    warnings.push({ code: 'complex-reference', message });
  }
  return warnings;
}
