// TICRA's tabulated electrical properties of a periodic unit cell, version 1.0.0. The layout is that
// of a file from QUPES, and the order of the terms is that in which TicraUtilities.jl reads them.
import { complex, InputError } from '@fss-stack/core';
import type { Complex, Incidence, Medium, Response } from '@fss-stack/core';
import type { SParameters, Stack, WaveResponse } from '@fss-stack/core';
import { isPlainMedium } from '@fss-stack/core/internal';

const { scale, ZERO } = complex;

/** The header gives angles to three decimals in QUPES, and to six here. */
const ANGLE_DECIMALS = 6;
const ANGLE_SLACK_DEG = 1e-5;

function invalid(cause: string): InputError {
  return new InputError('invalid-tep', `A .tep table ${cause}`);
}

function requireEvenSteps(name: string, angles: readonly number[]): number[] {
  const sorted = [...new Set(angles)].sort((a, b) => a - b);
  const step = (sorted[sorted.length - 1] - sorted[0]) / (sorted.length - 1);
  if (sorted.some((angle, i) => Math.abs(angle - sorted[0] - i * step) > ANGLE_SLACK_DEG)) {
    throw invalid(`needs evenly spaced values of ${name}. Give them as FROM:TO:STEP.`);
  }
  return sorted;
}

/** The angles of a table, rising. It refuses a stack or angles that the format cannot hold. */
export function tepAngles(
  { incident, exit }: Pick<Stack, 'incident' | 'exit'>,
  incidences: readonly Incidence[],
): { thetas: number[]; phis: number[] } {
  const isAir = (medium: Medium): boolean =>
    medium.permittivity === 1 && !medium.lossTangent && isPlainMedium(medium);
  if (!isAir(incident) || !(exit === 'ground' || isAir(exit))) {
    throw invalid('needs air before the stack, and air or a ground plane behind it.');
  }
  const [thetas, phis] = (['theta', 'phi'] as const).map((name) =>
    requireEvenSteps(
      name,
      incidences.map((incidence) => incidence[`${name}Deg`]),
    ),
  );
  return { thetas, phis };
}

/** TE to TE, TE to TM, TM to TE and TM to TM. TICRA's TE field is the negative of ours. */
function terms(
  [te, tm]: readonly WaveResponse[],
  name: keyof SParameters,
  at: number,
): readonly Complex[] {
  // From behind, a ground plane is a mirror.
  const grounded: Complex = name === 's22' ? [-1, 0] : ZERO;
  const cross = (wave: WaveResponse): Complex => scale(wave.cross?.[name][at] ?? ZERO, -1);
  return [te[name][at] ?? grounded, cross(te), cross(tm), tm[name][at] ?? grounded];
}

/** The table of one stack, from responses at the same frequencies that cover a grid of θ and φ. */
export function* tepPieces(
  stack: Pick<Stack, 'incident' | 'exit'>,
  responses: readonly Response[],
  name: string,
): Generator<string> {
  const waves = responses.flatMap(({ results }) => results);
  const { thetas, phis } = tepAngles(stack, waves);
  const byAngles = new Map<string, WaveResponse[]>();
  for (let i = 0; i < waves.length; i += 2)
    byAngles.set(`${waves[i].thetaDeg} ${waves[i].phiDeg}`, waves.slice(i, i + 2));
  const pairs = phis.flatMap((phi) =>
    thetas.map((theta) => {
      const pair = byAngles.get(`${theta} ${phi}`);
      if (pair) return pair;
      throw invalid(`needs every pair of angles, and θ = ${theta}°, φ = ${phi}° is missing.`);
    }),
  );
  const span = (angles: readonly number[]): string =>
    `${angles[0].toFixed(ANGLE_DECIMALS)} ${angles[angles.length - 1].toFixed(ANGLE_DECIMALS)} ${angles.length}`;
  const { frequenciesHz } = responses[0];
  yield [
    '[Title] Electrical Properties of Periodic Unit Cell',
    '[Version] 1.0.0',
    // Readers take the name as one word.
    `[Name] ${name.replace(/\W+/g, '_')}`,
    '[Class] fss_stack',
    `[Frequencies] ${frequenciesHz.length}`,
    '[ParameterSweeps] 0',
    `[IncidenceAngles] ${span(thetas)} ${span(phis)} [deg]`,
    '\n',
  ].join('\n');
  for (const [at, hertz] of frequenciesHz.entries()) {
    yield `[Frequency] ${at + 1} ${(hertz / 1e9).toFixed(9)} [GHz]\n`;
    for (const pair of pairs) {
      const numbers = (...names: (keyof SParameters)[]): string =>
        names
          .flatMap((parameter) => terms(pair, parameter, at).flat())
          .map((part) => part.toFixed(8).padStart(14))
          .join('');
      yield `[SFront]${numbers('s11', 's21')}\n[SRear]${numbers('s22', 's12')}\n`;
    }
  }
}
