import {
  addRational,
  errorIndicator,
  fitRational,
  hasPoleNear,
  type Rational,
} from '../numerics/rational.js';
import { BoundedCache } from '../numerics/cache.js';

/** A run of no more frequencies than this is solved at each. */
const FEWEST_TO_FIT = 4;
/** A run that needs more nodes than this is cut in two. */
const MOST_NODES = 14;
/** A piece also serves this far beyond its ends, which covers the steps of the group delay. */
const OVERHANG = 1e-5;

/** A function of frequency with vector values, which is costly but rational to a good accuracy. */
export interface Sweepable {
  readonly evaluate: (frequencyHz: number) => Float64Array;
  /** Differs on the two sides of a branch point. */
  readonly branchAt: (frequencyHz: number) => string;
  /** The reciprocal of the error that each complex entry may have. */
  readonly errorWeights: (
    samples: readonly Float64Array[],
    frequenciesHz: readonly number[],
  ) => Float64Array;
  /** 2 where the function is even in frequency, which halves the nodes it needs; otherwise 1. */
  readonly power: 1 | 2;
}

interface RationalPiece {
  readonly fromHz: number;
  readonly toHz: number;
  readonly nodesHz: readonly number[];
  readonly rational: Rational;
}

function coordinate(fromHz: number, toHz: number, power: 1 | 2, frequencyHz: number): number {
  const linear = (frequencyHz - fromHz) / (toHz - fromHz);
  return 2 * (power === 2 ? (linear * (frequencyHz + fromHz)) / (toHz + fromHz) : linear) - 1;
}

/** The largest error in units of what is allowed, which near a pole grows with the value. */
function worstError(error: Float64Array, weights: Float64Array): number {
  let worst = 0;
  for (let at = 0; at < error.length; at++) {
    worst = Math.max(worst, Math.abs(error[at]) * weights[at >> 1]);
  }
  return worst;
}

/** Interpolates a {@link Sweepable} where that is cheaper than evaluating it, and only there. */
export class AdaptiveSweep {
  /** How often the function has been evaluated. */
  evaluations = 0;
  /** Called before each evaluation. If it throws, `cover` can be called again at little cost. */
  beforeEvaluation?: () => void;
  private pieces: RationalPiece[] = [];
  private readonly known = new BoundedCache<Float64Array>((values) => values.length);

  constructor(private readonly source: Sweepable) {}

  /** Prepares for these frequencies, rising and distinct, and for those between them. */
  cover(frequenciesHz: readonly number[]): this {
    this.pieces = [];
    const branches = frequenciesHz.map(this.source.branchAt);
    for (let from = 0, to = 1; to <= branches.length; to++) {
      if (branches[to] === branches[from]) continue;
      this.fitRun(frequenciesHz.slice(from, to));
      from = to;
    }
    return this;
  }

  /** Prepares for what another sweep covers, on that sweep's nodes but with poles of its own. */
  coverAs({ pieces }: AdaptiveSweep): this {
    const { power, errorWeights, branchAt } = this.source;
    for (const { fromHz, toHz, nodesHz } of pieces) {
      if (branchAt(fromHz) !== branchAt(toHz)) continue;
      const values = nodesHz.map((hz) => this.exactly(hz));
      const places = nodesHz.map((hz) => coordinate(fromHz, toHz, power, hz));
      const rational = fitRational(places, values, errorWeights(values, nodesHz));
      this.pieces.push({ fromHz, toHz, nodesHz, rational });
    }
    return this;
  }

  /** A sweep of a function close to this one's, on the same nodes and with the same poles. */
  follow(evaluate: Sweepable['evaluate']): AdaptiveSweep {
    const sweep = this.remember(evaluate);
    sweep.pieces = this.pieces.map(({ fromHz, toHz, nodesHz, rational: { nodes, weights } }) => {
      const rational = { nodes, weights, values: nodesHz.map((hz) => evaluate(hz)) };
      return { fromHz, toHz, nodesHz, rational };
    });
    return sweep;
  }

  /** A sweep that evaluates another function at every frequency, and remembers the values. */
  remember(evaluate: Sweepable['evaluate']): AdaptiveSweep {
    return new AdaptiveSweep({ ...this.source, evaluate });
  }

  /** This sweep with each of its first complex entries times a factor, and without the rest. */
  scaled(factors: Float64Array): AdaptiveSweep {
    return this.follow((hz) => {
      const values = this.exactly(hz).slice(0, 2 * factors.length);
      for (let at = 0; at < values.length; at++) values[at] *= factors[at >> 1];
      return values;
    });
  }

  get isInterpolated(): boolean {
    return this.pieces.length > 0;
  }

  /** Whether one piece without a pole covers all of these rising frequencies. */
  isSmoothOver(frequenciesHz: readonly number[]): boolean {
    const piece = this.pieces.at(0);
    const covers = piece?.fromHz === frequenciesHz[0] && piece.toHz === frequenciesHz.at(-1);
    return covers && !hasPoleNear(piece.rational);
  }

  /** A sweep of the same function, yet to be covered, which allows `factor` times the error. */
  tightened(factor: number): AdaptiveSweep {
    return new AdaptiveSweep({
      ...this.source,
      evaluate: (hz) => this.exactly(hz),
      errorWeights: (...samples) => this.source.errorWeights(...samples).map((w) => w / factor),
    });
  }

  /** This sweep plus the polynomial that takes it to another's values at some frequencies. */
  correctedAt(nodesHz: readonly number[], other: AdaptiveSweep): AdaptiveSweep {
    const { power } = this.source;
    const differences = nodesHz.map((nodeHz) => {
      const values = new Float64Array(this.lengthAt(nodeHz));
      other.addTo(values, values.length, nodeHz, 1);
      this.addTo(values, values.length, nodeHz, -1);
      return { place: nodeHz ** power, values };
    });
    return this.follow((hz) => {
      const sum = new Float64Array(this.lengthAt(hz));
      this.addTo(sum, sum.length, hz, 1);
      for (const { place, values } of differences) {
        let lagrange = 1;
        for (const node of differences)
          if (node.place !== place) lagrange *= (hz ** power - node.place) / (place - node.place);
        for (let at = 0; at < sum.length; at++) sum[at] += lagrange * values[at];
      }
      return sum;
    });
  }

  /** How many numbers the value at a frequency has. */
  lengthAt(frequencyHz: number): number {
    return (this.pieceAt(frequencyHz)?.rational.values[0] ?? this.exactly(frequencyHz)).length;
  }

  /** Adds `factor` times the value at a frequency to the first `length` numbers of `out`. */
  addTo(out: Float64Array, length: number, frequencyHz: number, factor: number): void {
    const piece = this.pieceAt(frequencyHz);
    if (piece) {
      const x = coordinate(piece.fromHz, piece.toHz, this.source.power, frequencyHz);
      addRational(out, length, piece.rational, x, factor);
    } else {
      const values = this.exactly(frequencyHz);
      for (let at = 0; at < length; at++) out[at] += factor * values[at];
    }
  }

  private pieceAt(frequencyHz: number): RationalPiece | undefined {
    let nearby: RationalPiece | undefined;
    for (const piece of this.pieces) {
      const { fromHz, toHz } = piece;
      if (frequencyHz >= fromHz && frequencyHz <= toHz) return piece;
      const overhang = Math.min(OVERHANG * toHz, 0.01 * (toHz - fromHz));
      if (frequencyHz >= fromHz - overhang && frequencyHz <= toHz + overhang) nearby = piece;
    }
    const { branchAt } = this.source;
    return nearby && branchAt(frequencyHz) === branchAt(nearby.fromHz) ? nearby : undefined;
  }

  /** The function itself, which is evaluated once at each frequency. */
  exactly(frequencyHz: number): Float64Array {
    return this.known.get(frequencyHz, () => {
      this.beforeEvaluation?.();
      const values = this.source.evaluate(frequencyHz);
      this.evaluations++;
      return values;
    });
  }

  /** Adds the frequency where the error should be largest, until the fit has foretold it. */
  private fitRun(run: readonly number[], solvedHz: readonly number[] = []): void {
    if (run.length <= FEWEST_TO_FIT) return;
    const [fromHz, toHz] = [run[0], run[run.length - 1]];
    const place = (hz: number): number => coordinate(fromHz, toHz, this.source.power, hz);
    const places = run.map(place);
    const nodesHz = [fromHz, toHz];
    const values = nodesHz.map((hz) => this.exactly(hz));
    const weights = this.source.errorWeights(values, nodesHz);
    const add = (hz: number): void => {
      nodesHz.push(hz);
      values.push(this.exactly(hz));
    };
    for (const hz of solvedHz) if (hz > fromHz && hz < toHz) add(hz);
    let rational = fitRational(nodesHz.map(place), values.slice(), weights);
    while (nodesHz.length < Math.min(MOST_NODES, run.length)) {
      const indicators = places.map((x) => errorIndicator(rational, x));
      const worst = indicators.reduce((best, value, i) => (value > indicators[best] ? i : best), 0);
      if (nodesHz.includes(run[worst])) break;
      add(run[worst]);
      const error = values[values.length - 1].slice();
      addRational(error, error.length, rational, places[worst], -1);
      rational = fitRational(nodesHz.map(place), values.slice(), weights);
      if (worstError(error, weights) <= 1) {
        this.pieces.push({ fromHz, toHz, nodesHz, rational });
        return;
      }
    }
    if (nodesHz.length === run.length) return;
    const middle = run.length >> 1;
    this.fitRun(run.slice(0, middle + 1), nodesHz);
    this.fitRun(run.slice(middle), nodesHz);
  }
}
