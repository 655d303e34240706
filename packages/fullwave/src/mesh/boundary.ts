// Where the mesh has its nodes on the outline: at the corners, along arcs, and opposite other nodes.
import type { Lattice, Point } from '@fss-stack/core';
import { boundsAbout, boundsOf, latticePoint } from '@fss-stack/core/internal';
import { overlapSearch, plane, reciprocalLattice } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';

const { angleBetween, distance, lengthOf, minus, plus, pointAt, shareAt, sweepOf, tangentAt } =
  plane;

/** A turn of the outline by less than this, in radians, leaves no singularity worth crowding for. */
export const LEAST_CORNER = 0.2;
/**
 * A node is copied onto a facing edge where it lands further from both ends of that edge than this
 * many times its distance. Nearer an end, a mitre serves as well.
 */
const FACING = { inside: 1.5, insideArc: 0.55, outside: 3.1 };
/** Copies that land within this share of their distance become one node. */
const SAME_COPY = 0.35;
/** Two edges face each other within this cosine of opposite directions. */
const FACING_COSINE = 0.3;
/** A corner that faces nothing counts as a feature of at least this size, in periods over 2π. */
const LEAST_PLAIN_SIZE = 0.5;
/** An arc is split opposite a node only within this share of its middle, and is otherwise halved. */
const CENTRAL = 0.43;
const SAME_NODE = 1e-7;
/** A segment shorter than this many distances to another sheet follows that sheet's edges by its order. */
const CROSSED_LENGTH = 12.3;
/** A node of that sheet is copied into the region where it lies this many distances deep. */
const COVERED_DEPTH = 3.1;
/** A node serves a load's corner within this share of the load's length. */
const LOAD_END = 0.113;

/** A piece of the outline between two nodes, with the meshed region on its left. */
export interface Segment extends Edge {
  /** The edge of the outline that it lies on, and the shares of that edge at its two ends. */
  readonly source: number;
  readonly shares: readonly [number, number];
  /** Whether the current is singular at its start: at a corner, or facing one across a gap. */
  readonly isSingular: boolean;
}

/** A new node on a segment. */
interface Split {
  readonly share: number;
  readonly isSingular: boolean;
  /** Others within this share of the segment are joined with it. */
  readonly reach: number;
}

/** The outline of a periodic region, as segments that each begin at a node. */
export class Boundary {
  readonly segments: readonly Segment[];
  /** The segment before each, and after each. It may lie in another cell. */
  readonly previous: number[] = [];
  readonly next: number[] = [];
  private readonly reciprocal: Lattice;
  private readonly search: ReturnType<typeof overlapSearch>;

  constructor(
    readonly lattice: Lattice,
    private readonly chains: readonly (readonly Segment[])[],
  ) {
    this.segments = chains.flat();
    for (const { length } of chains) {
      const first = this.next.length;
      for (let at = 0; at < length; at++) {
        this.previous.push(first + ((at + length - 1) % length));
        this.next.push(first + ((at + 1) % length));
      }
    }
    this.reciprocal = reciprocalLattice(lattice);
    this.search = overlapSearch(this.segments.map((edge) => boundsOf([edge], this.reciprocal)));
  }

  /**
   * The outline with its arcs in equal parts of at most `largestSweep` radians.
   *
   * @param lattice Its vectors are the two shortest.
   */
  static of(lattice: Lattice, outline: readonly Edge[][], largestSweep: number): Boundary {
    let source = 0;
    const chains = outline.map((edges) =>
      edges.map((edge, at): Segment => {
        const before = edges[(at + edges.length - 1) % edges.length];
        const turn = angleBetween(tangentAt(before, 1), tangentAt(edge, 0));
        const isSingular = Math.abs(turn) > LEAST_CORNER;
        return { ...edge, source: source++, shares: [0, 1], isSingular };
      }),
    );
    return new Boundary(lattice, chains).divided((edge) =>
      Math.ceil(Math.abs(sweepOf(edge)) / largestSweep - 0.01),
    );
  }

  /** Calls `visit` for each segment that may come within `reach` of a point, moved into its cell. */
  near(point: Point, reach: number, visit: (index: number, edge: Edge) => void): void {
    this.search(boundsAbout(point, this.reciprocal, reach), (index, m, n) => {
      visit(index, plane.movedEdge(this.segments[index], latticePoint(this.lattice, m, n)));
    });
  }

  /** The sum of the two unit tangents at a node. The region is on its left. */
  tangentAtNode(node: number): Point {
    return plus(
      tangentAt(this.segments[this.previous[node]], 1),
      tangentAt(this.segments[node], 0),
    );
  }

  /** The distance to the outline, or `reach` if that is less. It is negative outside the region. */
  depthAt(point: Point, reach: number): number {
    let depth = reach;
    this.near(point, reach, (index, edge) => {
      const nearest = plane.nearestOn(edge, point);
      const apart = distance(point, nearest);
      if (apart >= Math.abs(depth)) return;
      const share = shareAt(edge, point);
      const node = share <= 0 ? index : this.next[index];
      const tangent = share > 0 && share < 1 ? tangentAt(edge, share) : this.tangentAtNode(node);
      depth = plane.cross(tangent, minus(point, nearest)) > 0 ? apart : -apart;
    });
    return depth;
  }

  /**
   * The distance from a node to the nearest edge that faces one of its own: the width of a trace, or
   * of a gap. A small step or chamfer has no such edge, and holds too little of the field to count.
   */
  featureSize(node: number): number {
    const [before, own] = [this.segments[this.previous[node]], this.segments[node]];
    const tangents = [tangentAt(before, 1), tangentAt(own, 0)];
    const reach = Math.max(lengthOf(own), lengthOf(before));
    let size = Infinity;
    this.near(own.from, reach, (_, edge) => {
      const share = Math.min(1, Math.max(0, shareAt(edge, own.from)));
      const apart = distance(pointAt(edge, share), own.from);
      if (apart < SAME_NODE || apart > 0.999 * reach) return;
      const isFacing = tangents.some(
        (tangent) => plane.dot(tangent, tangentAt(edge, share)) < -FACING_COSINE,
      );
      if (isFacing) size = Math.min(size, apart);
    });
    return own.isSingular ? Math.min(size, Math.max(reach, LEAST_PLAIN_SIZE)) : size;
  }

  /** Each segment in the given number of equal parts. */
  divided(partsOf: (segment: Segment) => number): Boundary {
    return this.split((segment) => {
      const parts = Math.max(1, partsOf(segment));
      const shares = Array.from({ length: parts - 1 }, (_, at) => (at + 1) / parts);
      return shares.map((share) => ({ share, isSingular: false, reach: 0 }));
    });
  }

  /**
   * Copies nodes onto the segments that they face, so that a narrow trace is cut square and not on a
   * slant. With `acrossGaps`, corners are copied across narrow gaps too.
   */
  withFacingNodes(acrossGaps: boolean): Boundary {
    return this.split((segment) => {
      const length = lengthOf(segment);
      const splits: Split[] = [];
      this.near(pointAt(segment, 0.5), 1.5 * length, (index, { from }) => {
        const share = shareAt(segment, from);
        if (!(share > 0 && share < 1)) return;
        const foot = pointAt(segment, share);
        const apart = distance(foot, from);
        const isInside = plane.cross(tangentAt(segment, share), minus(from, foot)) > 0;
        if (!isInside && !(acrossGaps && this.segments[index].isSingular)) return;
        const inside = segment.bulge === 0 ? FACING.inside : FACING.insideArc;
        const room = Math.min(share, 1 - share) * length;
        if (room <= 1.001 * apart * (isInside ? inside : FACING.outside) || room < 1e-5) return;
        const between = plane.times(plus(foot, from), 0.5);
        if (Math.abs(this.depthAt(between, apart / 2)) < 0.45 * apart) return;
        splits.push({ share, isSingular: !isInside, reach: (SAME_COPY * apart) / length });
      });
      return splits;
    });
  }

  /** Adds a node where the outline of another sheet, `height` away, passes over a long segment. */
  withCrossings(other: Boundary, height: number): Boundary {
    return this.split((segment) => {
      const length = lengthOf(segment);
      const splits: Split[] = [];
      if (length < CROSSED_LENGTH * height) return splits;
      other.near(pointAt(segment, 0.5), length / 2, (_, edge) => {
        for (const point of plane.meetings(segment, edge, SAME_NODE)) {
          const share = shareAt(segment, point);
          const isOnOther = Math.abs(shareAt(edge, point) - 0.5) < 0.5 + SAME_NODE;
          if (!isOnOther || Math.min(share, 1 - share) * length < height) continue;
          splits.push({ share, isSingular: true, reach: height / length });
        }
      });
      return splits;
    });
  }

  /** Adds a node at each corner of some loads that lies on the outline, where the charge gathers. */
  withLoadEnds(loads: readonly (readonly Point[])[]): Boundary {
    const splits = new Map<Segment, Split[]>();
    for (const corners of loads) {
      const reach = LOAD_END * distance(corners[0], corners[1]);
      for (const corner of corners) {
        this.near(corner, reach, (index, edge) => {
          const [share, length] = [shareAt(edge, corner), lengthOf(edge)];
          const isWithin = Math.min(share, 1 - share) * length > reach;
          if (!isWithin || distance(pointAt(edge, share), corner) > reach) return;
          const split = { share, isSingular: true, reach: reach / length };
          splits.set(this.segments[index], [...(splits.get(this.segments[index]) ?? []), split]);
        });
      }
    }
    return this.split((segment) => splits.get(segment) ?? []);
  }

  /** The nodes of another sheet's outline, `height` away, that lie deep within this region. */
  nodesUnder(other: Boundary, height: number): Point[] {
    const depth = COVERED_DEPTH * height;
    const reach = plane.norm(this.lattice[1]);
    if (CROSSED_LENGTH * height > reach / 2) return [];
    return other.segments
      .map(({ from }) => from)
      .filter((point) => this.depthAt(point, reach) > depth);
  }

  /** Splits each arc at the nodes between it and its chord, so that no two chords cross. */
  withClearChords(): Boundary {
    return this.split((segment) => {
      if (segment.bulge === 0) return [];
      const { center, radius } = plane.circleOf(segment);
      const chord = plane.times(
        plane.unit(minus(segment.to, segment.from)),
        Math.sign(segment.bulge),
      );
      const splits: Split[] = [];
      this.near(pointAt(segment, 0.5), lengthOf(segment) / 2, (_, { from, to }) => {
        if (plane.cross(chord, minus(from, segment.from)) > SAME_NODE) return;
        if (distance(from, center) > radius + SAME_NODE || distance(from, segment.from) < SAME_NODE)
          return;
        // A node at its end is harmless, unless the two segments make a lens with one chord.
        const isAtEnd = distance(from, segment.to) < SAME_NODE;
        if (isAtEnd && distance(to, segment.from) > SAME_NODE) return;
        const share = shareAt(segment, from);
        const isCentral = Math.abs(share - 0.5) < CENTRAL;
        splits.push({ share: isCentral ? share : 0.5, isSingular: false, reach: 0.5 - CENTRAL });
      });
      return splits;
    });
  }

  /** It is this boundary itself where nothing is split. */
  private split(splitsOf: (segment: Segment) => Split[]): Boundary {
    const chains = this.chains.map((chain) =>
      chain.flatMap((segment) => piecesOf(segment, withCloseOnesMerged(splitsOf(segment)))),
    );
    return chains.flat().length > this.segments.length ? new Boundary(this.lattice, chains) : this;
  }
}

/** The splits in order, with each run of close ones replaced by its middle. */
function withCloseOnesMerged(splits: Split[]): Split[] {
  const runs: Split[][] = [];
  splits
    .sort((a, b) => a.share - b.share)
    .forEach((split, at) => {
      const before = splits[at - 1];
      const isClose = at > 0 && split.share - before.share < Math.min(split.reach, before.reach);
      if (isClose) runs[runs.length - 1].push(split);
      else runs.push([split]);
    });
  return runs.map((run) => ({
    share: (run[0].share + run[run.length - 1].share) / 2,
    isSingular: run.some(({ isSingular }) => isSingular),
    reach: 0,
  }));
}

/** The part of an edge between two shares of it. */
export function partOf(edge: Edge, start: number, end: number): Edge {
  return {
    from: pointAt(edge, start),
    to: end === 1 ? edge.to : pointAt(edge, end),
    bulge: Math.tan((sweepOf(edge) * (end - start)) / 4),
  };
}

function piecesOf(segment: Segment, splits: readonly Split[]): Segment[] {
  if (splits.length === 0) return [segment];
  const [first, last] = segment.shares;
  return [{ share: 0, isSingular: segment.isSingular }, ...splits].map(
    ({ share, isSingular }, at) => {
      const end = splits.at(at)?.share ?? 1;
      const shares = [first + share * (last - first), first + end * (last - first)] as const;
      return { ...partOf(segment, share, end), source: segment.source, shares, isSingular };
    },
  );
}
