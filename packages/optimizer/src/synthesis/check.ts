// What synthesis refuses before any search: faulty input, and masks that contradict themselves.
import { describeFrequency, InputError, SPEED_OF_LIGHT } from '@fss-stack/core';
import { stackProblems, transverseIndex, validateStack } from '@fss-stack/core';
import type { Layer, Warning } from '@fss-stack/core';
import { isPlainMedium, mediumProblems, SHEET_KINDS } from '@fss-stack/core/internal';
import { checkMaskApplies, checkRequirements } from '../design/check.js';
import type { Quantity, SlabOption, SynthesisProblem } from '../design/design.js';
import { limitAt, LimitLine } from '../mask/limits.js';
import { DESIGN_RULES } from './tuning.js';
import { ELEMENT_FAMILIES, SHAPE_FAMILIES } from './elements.js';
import { asksAbsorption } from './offer.js';
import { DesignRules } from './topology.js';

const MOST_SHEETS = 30;

function refuse(field: string, message: string): never {
  throw new InputError('invalid-synthesis', message, field);
}

function checkSlab(slab: SlabOption, field: string): void {
  const { permittivity, lossTangent = 0, thickness }: Partial<SlabOption> = slab ?? {};
  const isPositive = (value: unknown): boolean => Number.isFinite(value) && (value as number) > 0;
  if (!isPositive(permittivity)) {
    refuse(`${field}.permittivity`, `A permittivity must be above 0, not ${permittivity}.`);
  }
  if (lossTangent !== 0 && !isPositive(lossTangent)) {
    refuse(`${field}.lossTangent`, `A loss tangent must be 0 or more, not ${lossTangent}.`);
  }
  const [fault] = mediumProblems(field, slab);
  if (fault) refuse(fault.field ?? field, fault.message);
  const isUsable =
    typeof thickness === 'object' &&
    thickness !== null &&
    ('values' in thickness
      ? Array.isArray(thickness.values) &&
        thickness.values.length > 0 &&
        thickness.values.every(isPositive)
      : isPositive(thickness.min) && isPositive(thickness.max) && thickness.min <= thickness.max);
  if (!isUsable) {
    const message =
      'A slab needs thicknesses above 0 metres: { values }, or { min, max } in that order.';
    refuse(`${field}.thickness`, message);
  }
}

const METAL_KEYS = ['thickness', 'conductivity', 'roughness', 'relaxationTime', 'fill'];

function checkMetal({ incident, metal = {} }: SynthesisProblem): void {
  if (
    typeof metal !== 'object' ||
    metal === null ||
    Object.keys(metal).some((key) => !METAL_KEYS.includes(key))
  ) {
    refuse('metal', `The metal may have ${METAL_KEYS.join(', ')}, and nothing else.`);
  }
  const layers: Layer[] = [{ ...metal, kind: 'patch', period: 1, ratio: 0.5 }];
  const [fault] = stackProblems({ incident, exit: incident, layers });
  const renamed = (text = ''): string => text.replace('layers[0]', 'metal');
  if (fault) refuse(renamed(fault.field), renamed(fault.message));
}

/** Throws an `InputError` that names the first fault in the requirements or the parts. */
export function checkSynthesis(problem: SynthesisProblem): void {
  checkRequirements(problem);
  const { incident, exit, mask, sheets, shapes = [], maxSheets, slabs, minMarginDb = 0 } = problem;
  if (mask.length === 0) {
    throw new InputError('no-mask', 'There is no mask to find a stack for. Add one.', 'mask');
  }
  validateStack({ incident, exit, layers: [] });
  checkMaskApplies(mask, { incident, exit, layers: [] });
  const isListOf = (list: unknown, known: readonly string[]): boolean =>
    Array.isArray(list) && list.every((name: string) => known.includes(name));
  if (shapes !== 'auto' && !isListOf(shapes, SHAPE_FAMILIES)) {
    refuse(
      'shapes',
      `The shapes must be "auto", or a list of some of ${SHAPE_FAMILIES.join(', ')}.`,
    );
  }
  const kinds = Object.keys(SHEET_KINDS);
  const listed = shapes === 'auto' ? 0 : shapes.length;
  if (!isListOf(sheets, kinds) || sheets.length + listed === 0) {
    const message = `The sheets must be a list of some of ${kinds.join(', ')}. Other elements go in "shapes".`;
    refuse('sheets', message);
  }
  if (!(Number.isFinite(minMarginDb) && minMarginDb >= 0)) {
    refuse('minMarginDb', `The least margin must be 0 dB or more, not ${minMarginDb}.`);
  }
  if (!(Number.isInteger(maxSheets) && maxSheets >= 1 && maxSheets <= MOST_SHEETS)) {
    const message = `maxSheets must be a whole number from 1 to ${MOST_SHEETS}, not ${maxSheets}.`;
    refuse('maxSheets', message);
  }
  if (!Array.isArray(slabs)) refuse('slabs', 'The slabs must be a list.');
  slabs.forEach((slab, index) => checkSlab(slab, `slabs[${index}]`));
  for (const slab of slabs)
    checkMaskApplies(mask, { incident, exit, layers: [{ ...slab, kind: 'slab', thickness: 0 }] });
  checkMetal(problem);
}

/** The limits that hold on one co-polarised wave. */
interface WaveLimits {
  /** How a message names it, after the frequency. */
  readonly label: string;
  readonly lines: readonly LimitLine[];
  /** What becomes of the power that is neither reflected nor absorbed. */
  readonly exit: 'open' | 'closed' | 'lossy';
  /** Whether some power may leave in the other polarisation, where no limit sees it. */
  readonly leaks: boolean;
}

/** A share of the incident power, and the limit that sets it, if any does. */
interface PowerBound {
  readonly share: number;
  readonly line?: LimitLine;
}

const ROUNDING = 1e-9;
/** Each stretch between two edges of bands is tested at so many steps. */
const STEPS = 8;

/**
 * Elements with the symmetry of a square treat TE and TM alike at normal incidence, and keep a wave's
 * polarisation where it arrives in one of their mirror planes. With any other on offer, neither holds.
 */
function wavesOf({
  incidenceMasks,
  families,
  problem: { incident, exit },
}: DesignRules): WaveLimits[] {
  const isSquare = families.every((kind) => ELEMENT_FAMILIES[kind].hasSquareSymmetry);
  const linesOf = (chosen: typeof incidenceMasks): LimitLine[] =>
    chosen.flatMap(({ bands }) =>
      bands.flatMap(({ lines }) => lines.filter((line) => !line.projection)),
    );
  const exitAt = (transverse: number): WaveLimits['exit'] => {
    if (exit === 'ground') return 'closed';
    if (!isPlainMedium(exit)) return 'lossy';
    return exit.lossTangent ? 'lossy' : transverse ** 2 < exit.permittivity ? 'open' : 'closed';
  };
  const alike = incidenceMasks.filter(({ scope }) => isSquare && scope.incidence.thetaDeg === 0);
  const apart = incidenceMasks.filter((incidenceMask) => !alike.includes(incidenceMask));
  return [
    { label: '', lines: linesOf(alike), exit: exitAt(0), leaks: false },
    ...apart.flatMap((incidenceMask) => {
      const { incidence } = incidenceMask.scope;
      return (['TE', 'TM'] as const).map((polarization) => ({
        label: `, ${incidence.thetaDeg}° ${polarization}`,
        lines: linesOf([incidenceMask]).filter((line) => line.polarization === polarization),
        exit: exitAt(transverseIndex(incident, incidence)),
        leaks: !isSquare || incidence.phiDeg % 45 !== 0,
      }));
    }),
  ];
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(4))} %`;

/** The limits of one wave at one frequency. */
class LimitsAtFrequency {
  constructor(
    readonly wave: WaveLimits,
    private readonly lines: readonly LimitLine[],
    readonly frequencyHz: number,
  ) {}

  /** The least (−1) or the most (+1) of the power that a quantity may take. */
  private bound(quantity: Quantity, sign: number): PowerBound {
    let tightest: PowerBound = { share: sign > 0 ? Infinity : 0 };
    for (const line of this.lines) {
      if (line.band.quantity !== quantity || line.sign !== sign || !line.rule.power) continue;
      const share = line.rule.power.of(line.limit(this.frequencyHz));
      if (sign * share < sign * tightest.share) tightest = { share, line };
    }
    return tightest;
  }

  /** A sentence on what these limits ask for here, and then `reason`. */
  describe(lines: readonly (LimitLine | undefined)[], reason: string): string {
    const named = lines.filter((line) => line !== undefined);
    const limits = named.map((line) => {
      const { rule, sign, band, bandIndex } = line;
      const limit = Number(line.limit(this.frequencyHz).toPrecision(4));
      const only = band.polarization ? `, ${band.polarization}` : '';
      return `${rule.label} ${sign > 0 ? '≤' : '≥'} ${limit} ${rule.unit} (band ${bandIndex + 1}${only})`;
    });
    const polarizations = new Set(named.flatMap(({ band }) => band.polarization ?? []));
    const alike =
      polarizations.size > 1
        ? ' At normal incidence, square sheets treat TE and TM alike. A meander does not.'
        : '';
    const place = describeFrequency(this.frequencyHz) + this.wave.label;
    return `At ${place} the mask asks for ${limits.join(' and ')}. ${reason}${alike}`;
  }

  refuse(lines: readonly (LimitLine | undefined)[], reason: string): never {
    const index = Math.max(...lines.map((line) => line?.bandIndex ?? 0));
    throw new InputError('contradictory-mask', this.describe(lines, reason), `mask[${index}]`);
  }

  /** Throws where no passive stack could keep to the limits on power. */
  checkPowers(): void {
    const quantities = ['reflection', 'transmission', 'absorption'] as const;
    const [least, most] = [-1, 1].map((sign) => quantities.map((each) => this.bound(each, sign)));
    least.forEach(({ share, line }, i) => {
      if (share > most[i].share * (1 + ROUNDING)) {
        this.refuse([line, most[i].line], line ? 'No value is both.' : 'That would take gain.');
      }
    });
    const { exit, leaks } = this.wave;
    if (exit === 'closed' && least[1].share > 0) {
      this.refuse([least[1].line], 'Past the critical angle, no power enters the exit medium.');
    }
    // In a lossy exit medium, |S21|² is not quite a share of the power.
    const counted = (bounds: PowerBound[]): PowerBound[] =>
      exit === 'open' ? bounds : [bounds[0], bounds[2]];
    const [floor, ceiling] = [least, most].map((bounds) =>
      counted(bounds).reduce((sum, { share }) => sum + share, 0),
    );
    const limitLinesOf = (bounds: PowerBound[]): (LimitLine | undefined)[] =>
      counted(bounds).map(({ line }) => line);
    if (floor > 1 + ROUNDING) {
      this.refuse(
        limitLinesOf(least),
        `That is ${percent(floor)} of the incident power, and a passive stack has no gain.`,
      );
    }
    if (ceiling < 1 - ROUNDING && exit !== 'lossy' && !leaks) {
      this.refuse(
        limitLinesOf(most),
        `That accounts for only ${percent(ceiling)} of the incident power.`,
      );
    }
  }

  /** Throws where two windows on a phase have no angle in common. */
  checkPhases(): void {
    const windows = this.lines
      .filter(({ rule, sign, band }) => rule.isAngle && (sign > 0 || band.max === undefined))
      .map((line) => {
        const { band } = line;
        const [min, max] = [band.min ?? -180, band.max ?? 180].map((limit) =>
          limitAt(band, limit, this.frequencyHz),
        );
        return { line, middle: (min + max) / 2, reach: (max - min) / 2 };
      });
    for (const a of windows) {
      for (const b of windows) {
        const turns = (a.middle - b.middle) / 360;
        const apart = 360 * Math.abs(turns - Math.round(turns));
        if (a.line.rule !== b.line.rule || apart <= a.reach + b.reach + ROUNDING) continue;
        const sides = [a, b].flatMap(({ line }) =>
          this.lines.filter(
            (each) => each.band === line.band && each.polarization === line.polarization,
          ),
        );
        this.refuse(sides, 'No angle is in both windows.');
      }
    }
  }

  /** The share of the power that must be absorbed, and the limits that say so. */
  absorbed(): { share: number; lines: (LimitLine | undefined)[] } {
    const { exit, leaks } = this.wave;
    const asked = this.bound('absorption', -1);
    const ways = [
      this.bound('reflection', 1),
      ...(exit === 'closed' ? [] : [this.bound('transmission', 1)]),
    ];
    const left = exit === 'lossy' || leaks ? 0 : ways.reduce((rest, { share }) => rest - share, 1);
    return left > asked.share
      ? { share: left, lines: ways.map(({ line }) => line) }
      : { share: asked.share, lines: [asked.line] };
  }
}

/** The limitsHere on a wave at rising frequencies, each with the interval of ln f that it stands for. */
function* sweep(wave: WaveLimits): Generator<{ limitsHere: LimitsAtFrequency; span: number }> {
  const waiting = wave.lines.toSorted((a, b) => b.band.fromHz - a.band.fromHz);
  const edges = [...new Set(waiting.flatMap(({ band }) => [band.fromHz, band.toHz]))].sort(
    (a, b) => a - b,
  );
  let active: LimitLine[] = [];
  for (const [index, edgeHz] of edges.entries()) {
    while (waiting.at(-1)?.band.fromHz === edgeHz) active.push(...waiting.splice(-1));
    yield { limitsHere: new LimitsAtFrequency(wave, active, edgeHz), span: 0 };
    active = active.filter(({ band }) => band.toHz > edgeHz);
    if (active.length === 0) continue;
    const span = Math.log(edges[index + 1] / edgeHz) / STEPS;
    for (let step = 0.5; step < STEPS; step++) {
      yield {
        limitsHere: new LimitsAtFrequency(wave, active, edgeHz * Math.exp(step * span)),
        span,
      };
    }
  }
}

/**
 * A generous estimate of the most ∫ ln(1/(1 − A)) d(ln f) that the slabs' loss can give over some
 * stretch of the spectrum. A resonance gives at most 2π tan δ, and a stack has about one for each
 * sheet and each slab's face, besides one for each half wave by which its path grows over the stretch.
 */
function mostAbsorption(
  { problem, options, thicknesses }: DesignRules,
  span: number,
  topHz: number,
): number {
  const { slabs, maxSheets, fabrication, metal } = problem;
  // It does not bound the loss of metal, or that of other materials than plain dielectrics.
  if (metal?.conductivity || metal?.fill || !options.every((i) => isPlainMedium(slabs[i])))
    return Infinity;
  const lossTangent = Math.max(0, ...options.map((i) => slabs[i].lossTangent ?? 0));
  const thickest = Math.max(0, ...options.map((i) => thicknesses[i][1]));
  const index = Math.sqrt(Math.max(1, ...options.map((i) => slabs[i].permittivity)));
  const perGap = Math.min(DESIGN_RULES.maxSlabsInARow, 2 * options.length - 1);
  const depth = Math.min(
    fabrication?.maxThickness || Infinity,
    perGap * (maxSheets + 1) * thickest,
  );
  const halfWaves = (2 * depth * index * topHz * span) / SPEED_OF_LIGHT;
  return 2 * Math.PI * lossTangent * (maxSheets + 1 + halfWaves);
}

/** Throws where a wave must be absorbed and the slabs cannot do it; warns where that looks unmeant. */
function checkWave(rules: DesignRules, wave: WaveLimits): Warning[] {
  const warnings: Warning[] = [];
  const hasResistors =
    asksAbsorption(rules.problem) &&
    rules.families.some((name) => ELEMENT_FAMILIES[name].symbols.includes('R'));
  let [needed, stretch] = [0, 0];
  for (const { limitsHere, span } of sweep(wave)) {
    limitsHere.checkPowers();
    limitsHere.checkPhases();
    const { share, lines } = limitsHere.absorbed();
    if (share <= ROUNDING || wave.exit === 'lossy' || hasResistors) continue;
    needed -= span * Math.log1p(-Math.min(share, 1 - ROUNDING));
    stretch += span;
    const most = mostAbsorption(rules, stretch, limitsHere.frequencyHz);
    const must = `So ${percent(share)} of the power must be absorbed`;
    if (most === 0)
      limitsHere.refuse(lines, `${must}, and neither the sheets nor the slabs have any loss.`);
    if (needed > most)
      limitsHere.refuse(lines, `${must}, over a wider band than the slabs have the loss for.`);
    if (lines.length > 1 && warnings.length === 0) {
      const message = limitsHere.describe(lines, `${must}. Do the bands overlap by mistake?`);
      warnings.push({ code: 'needs-absorption', message });
    }
  }
  return warnings;
}

/** Throws an `InputError` with the reason where no passive stack of the problem's parts can meet its mask. */
export function checkConsistency(problem: SynthesisProblem): Warning[] {
  const check = (rules: DesignRules): Warning[] =>
    wavesOf(rules).flatMap((wave) => checkWave(rules, wave));
  const warnings = check(new DesignRules({ ...problem, minMarginDb: 0 })).slice(0, 1);
  try {
    if (problem.minMarginDb) check(new DesignRules(problem));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `No stack can have a minMargin of ${problem.minMarginDb} dB, which moves each limit by that much. ${error.message}`;
    throw new InputError(error.code, message, error.field);
  }
  return warnings;
}
