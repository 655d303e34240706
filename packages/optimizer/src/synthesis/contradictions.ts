import { describeFrequency, InputError, SPEED_OF_LIGHT, transverseIndex } from '@fss-stack/core';
import type { Warning } from '@fss-stack/core';
import type { Quantity } from '../design.js';
import { limitAt, type Track } from '../mask/track.js';
import type { Shop } from './shop.js';

/** The limits that hold on one wave. */
interface Wave {
  /** How a message names it, after the frequency. */
  readonly label: string;
  readonly tracks: readonly Track[];
  /** What becomes of the power that is neither reflected nor absorbed. */
  readonly exit: 'open' | 'closed' | 'lossy';
  /** Whether some power may leave in the other polarisation, where no limit sees it. */
  readonly leaks: boolean;
}

/** A share of the incident power, and the limit that sets it, if any does. */
interface Bound {
  readonly share: number;
  readonly track?: Track;
}

const ROUNDING = 1e-9;
/** Each stretch between two edges of bands is tested at so many steps. */
const STEPS = 8;

function wavesOf({ views, problem: { incident, exit } }: Shop): Wave[] {
  const tracksOf = (chosen: typeof views): Track[] =>
    chosen.flatMap(({ bands }) => bands.flatMap(({ tracks }) => tracks));
  const exitAt = (transverse: number): Wave['exit'] => {
    if (exit === 'ground') return 'closed';
    return exit.lossTangent ? 'lossy' : transverse ** 2 < exit.permittivity ? 'open' : 'closed';
  };
  const normal = tracksOf(views.filter(({ scope }) => scope.incidence.thetaDeg === 0));
  const oblique = views.filter(({ scope }) => scope.incidence.thetaDeg > 0);
  return [
    { label: '', tracks: normal, exit: exitAt(0), leaks: false },
    ...oblique.flatMap((view) => {
      const { incidence } = view.scope;
      return (['TE', 'TM'] as const).map((polarization) => ({
        label: `, ${incidence.thetaDeg}° ${polarization}`,
        tracks: tracksOf([view]).filter((track) => track.polarization === polarization),
        exit: exitAt(transverseIndex(incident, incidence)),
        leaks: incidence.phiDeg % 45 !== 0,
      }));
    }),
  ];
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(4))} %`;

/** The limits of one wave at one frequency. */
class Demands {
  constructor(
    readonly wave: Wave,
    private readonly tracks: readonly Track[],
    readonly frequencyHz: number,
  ) {}

  /** The least (−1) or the most (+1) of the power that a quantity may take. */
  private bound(quantity: Quantity, sign: number): Bound {
    let tightest: Bound = { share: sign > 0 ? Infinity : 0 };
    for (const track of this.tracks) {
      if (track.band.quantity !== quantity || track.sign !== sign || !track.rule.power) continue;
      const share = track.rule.power.of(track.limit(this.frequencyHz));
      if (sign * share < sign * tightest.share) tightest = { share, track };
    }
    return tightest;
  }

  /** A sentence on what these limits ask for here, and then `reason`. */
  describe(tracks: readonly (Track | undefined)[], reason: string): string {
    const named = tracks.filter((track) => track !== undefined);
    const limits = named.map((track) => {
      const { rule, sign, band, bandIndex } = track;
      const limit = Number(track.limit(this.frequencyHz).toPrecision(4));
      const only = band.polarization ? `, ${band.polarization}` : '';
      return `${rule.label} ${sign > 0 ? '≤' : '≥'} ${limit} ${rule.unit} (band ${bandIndex + 1}${only})`;
    });
    const polarizations = new Set(named.flatMap(({ band }) => band.polarization ?? []));
    const alike =
      polarizations.size > 1 ? ' At normal incidence, square sheets treat TE and TM alike.' : '';
    const place = describeFrequency(this.frequencyHz) + this.wave.label;
    return `At ${place} the mask asks for ${limits.join(' and ')}. ${reason}${alike}`;
  }

  refuse(tracks: readonly (Track | undefined)[], reason: string): never {
    const index = Math.max(...tracks.map((track) => track?.bandIndex ?? 0));
    throw new InputError('contradictory-mask', this.describe(tracks, reason), `mask[${index}]`);
  }

  /** Throws where no passive stack could keep to the limits on power. */
  checkPowers(): void {
    const quantities = ['reflection', 'transmission', 'absorption'] as const;
    const [least, most] = [-1, 1].map((sign) => quantities.map((each) => this.bound(each, sign)));
    least.forEach(({ share, track }, i) => {
      if (share > most[i].share * (1 + ROUNDING)) {
        this.refuse([track, most[i].track], track ? 'No value is both.' : 'That would take gain.');
      }
    });
    const { exit, leaks } = this.wave;
    if (exit === 'closed' && least[1].share > 0) {
      this.refuse([least[1].track], 'Past the critical angle, no power enters the exit medium.');
    }
    // In a lossy exit medium, |S21|² is not quite a share of the power.
    const counted = (bounds: Bound[]): Bound[] =>
      exit === 'open' ? bounds : [bounds[0], bounds[2]];
    const [floor, ceiling] = [least, most].map((bounds) =>
      counted(bounds).reduce((sum, { share }) => sum + share, 0),
    );
    const tracksOf = (bounds: Bound[]): (Track | undefined)[] =>
      counted(bounds).map(({ track }) => track);
    if (floor > 1 + ROUNDING) {
      this.refuse(
        tracksOf(least),
        `That is ${percent(floor)} of the incident power, and a passive stack has no gain.`,
      );
    }
    if (ceiling < 1 - ROUNDING && exit !== 'lossy' && !leaks) {
      this.refuse(
        tracksOf(most),
        `That accounts for only ${percent(ceiling)} of the incident power.`,
      );
    }
  }

  /** Throws where two windows on a phase have no angle in common. */
  checkPhases(): void {
    const windows = this.tracks
      .filter(({ rule, sign, band }) => rule.isAngle && (sign > 0 || band.max === undefined))
      .map((track) => {
        const { band } = track;
        const [min, max] = [band.min ?? -180, band.max ?? 180].map((line) =>
          limitAt(band, line, this.frequencyHz),
        );
        return { track, middle: (min + max) / 2, reach: (max - min) / 2 };
      });
    for (const a of windows) {
      for (const b of windows) {
        const turns = (a.middle - b.middle) / 360;
        const apart = 360 * Math.abs(turns - Math.round(turns));
        if (a.track.rule !== b.track.rule || apart <= a.reach + b.reach + ROUNDING) continue;
        const sides = [a, b].flatMap(({ track }) =>
          this.tracks.filter(
            (each) => each.band === track.band && each.polarization === track.polarization,
          ),
        );
        this.refuse(sides, 'No angle is in both windows.');
      }
    }
  }

  /** The share of the power that must be absorbed, and the limits that say so. */
  absorbed(): { share: number; tracks: (Track | undefined)[] } {
    const { exit, leaks } = this.wave;
    const asked = this.bound('absorption', -1);
    const ways = [
      this.bound('reflection', 1),
      ...(exit === 'closed' ? [] : [this.bound('transmission', 1)]),
    ];
    const left = exit === 'lossy' || leaks ? 0 : ways.reduce((rest, { share }) => rest - share, 1);
    return left > asked.share
      ? { share: left, tracks: ways.map(({ track }) => track) }
      : { share: asked.share, tracks: [asked.track] };
  }
}

/** The demands on a wave at rising frequencies, each with the interval of ln f that it stands for. */
function* sweep(wave: Wave): Generator<{ demands: Demands; span: number }> {
  const waiting = wave.tracks.toSorted((a, b) => b.band.fromHz - a.band.fromHz);
  const edges = [...new Set(waiting.flatMap(({ band }) => [band.fromHz, band.toHz]))].sort(
    (a, b) => a - b,
  );
  let active: Track[] = [];
  for (const [index, edgeHz] of edges.entries()) {
    while (waiting.at(-1)?.band.fromHz === edgeHz) active.push(...waiting.splice(-1));
    yield { demands: new Demands(wave, active, edgeHz), span: 0 };
    active = active.filter(({ band }) => band.toHz > edgeHz);
    if (active.length === 0) continue;
    const span = Math.log(edges[index + 1] / edgeHz) / STEPS;
    for (let step = 0.5; step < STEPS; step++) {
      yield { demands: new Demands(wave, active, edgeHz * Math.exp(step * span)), span };
    }
  }
}

/**
 * A generous estimate of the most ∫ ln(1/(1 − A)) d(ln f) that the slabs' loss can give over some
 * stretch of the spectrum. A resonance gives at most 2π tan δ, and a stack has about one for each
 * sheet and each slab's face, besides one for each half wave by which its path grows over the stretch.
 */
function lossBudget({ problem, options, thicknesses }: Shop, span: number, topHz: number): number {
  const { slabs, maxSheets, fabrication } = problem;
  const lossTangent = Math.max(0, ...options.map((i) => slabs[i].lossTangent ?? 0));
  const thickest = Math.max(0, ...options.map((i) => thicknesses[i][1]));
  const index = Math.sqrt(Math.max(1, ...options.map((i) => slabs[i].permittivity)));
  const perGap = Math.min(3, 2 * options.length - 1);
  const depth = Math.min(
    fabrication?.maxThickness || Infinity,
    perGap * (maxSheets + 1) * thickest,
  );
  return (
    2 *
    Math.PI *
    lossTangent *
    (maxSheets + 1 + (2 * depth * index * topHz * span) / SPEED_OF_LIGHT)
  );
}

/** Throws where a wave must be absorbed and the slabs cannot do it; warns where that looks unmeant. */
function checkWave(shop: Shop, wave: Wave): Warning[] {
  const warnings: Warning[] = [];
  let [needed, stretch] = [0, 0];
  for (const { demands, span } of sweep(wave)) {
    demands.checkPowers();
    demands.checkPhases();
    const { share, tracks } = demands.absorbed();
    if (share <= ROUNDING || wave.exit === 'lossy') continue;
    needed -= span * Math.log1p(-Math.min(share, 1 - ROUNDING));
    stretch += span;
    const budget = lossBudget(shop, stretch, demands.frequencyHz);
    const must = `So ${percent(share)} of the power must be absorbed`;
    if (budget === 0)
      demands.refuse(tracks, `${must}, and neither the sheets nor the slabs have any loss.`);
    if (needed > budget)
      demands.refuse(tracks, `${must}, over a wider band than the slabs have the loss for.`);
    if (tracks.length > 1 && warnings.length === 0) {
      const message = demands.describe(tracks, `${must}. Do the bands overlap by mistake?`);
      warnings.push({ code: 'needs-absorption', message });
    }
  }
  return warnings;
}

/** Throws an `InputError` with the reason where no passive stack of the problem's parts can meet its mask. */
export function checkConsistency(shop: Shop): Warning[] {
  return wavesOf(shop)
    .flatMap((wave) => checkWave(shop, wave))
    .slice(0, 1);
}
