// The topologies that synthesis starts from: random ones, filter prototypes, and mutations of others.
import { SPEED_OF_LIGHT } from '@fss-stack/core';
import type { Random } from '../numerics/random.js';
import { DESIGN_RULES, SHAPE_SEARCH, TOPOLOGY_DRAWS } from './tuning.js';
import { ELEMENT_FAMILIES, type ElementName } from './elements.js';
import { familiesWith } from './offer.js';
import { bandsThat, coupledResonators, lowPassLadder } from './prototypes.js';
import { stackOf } from './topology.js';
import { allowsMirror, DesignRules, folded, isSlabChoice, layoutOf, unfolded } from './topology.js';
import type { LayerChoice, SheetChoice, SlabChoice, Topology } from './topology.js';

/** Draws layers and whole stacks for a search to start from. They need not be fit to make. */
export class RandomTopologies {
  constructor(
    readonly rules: DesignRules,
    readonly random: Random,
    private readonly kinds: readonly ElementName[] = familiesWith(rules.families, 'squares'),
  ) {}

  pick<Item>(items: readonly Item[]): Item {
    return items[this.random.integer(items.length)];
  }

  chance(share: number): boolean {
    return this.random.uniform() < share;
  }

  coin(): boolean {
    return this.chance(1 / 2);
  }

  sheet(kind = this.pick(this.kinds) ?? 'patch'): SheetChoice {
    return { kind, dimensions: ELEMENT_FAMILIES[kind].draw(this.random) };
  }

  slab(option = this.pick(this.rules.options)): SlabChoice {
    const { densities, thicknesses, incidenceMasks } = this.rules;
    const topHz = Math.max(
      ...incidenceMasks.map(({ scope }) => scope.bandsHz[scope.bandsHz.length - 1][1]),
    );
    const wave = SPEED_OF_LIGHT / topHz / Math.sqrt(densities[option]);
    const [thinnest, thickest] = thicknesses[option];
    const most = this.chance(TOPOLOGY_DRAWS.anyThickness)
      ? thickest
      : Math.min(thickest, thinnest + wave);
    return {
      kind: 'slab',
      option,
      thickness:
        thinnest + TOPOLOGY_DRAWS.thicknessSpread * (most - thinnest) * this.random.uniform(),
    };
  }

  period(layers: readonly LayerChoice[]): number {
    const [finest, coarsest] = this.rules.periods(layers);
    return (
      coarsest * (finest / coarsest) ** (this.random.uniform() ** TOPOLOGY_DRAWS.periodExponent)
    );
  }

  /** One slab or, where there are several materials, at times a laminate of them. */
  private spacer(option?: number): LayerChoice[] {
    const slabs = [this.slab(option)];
    while (
      this.rules.options.length > 1 &&
      slabs.length < DESIGN_RULES.maxSlabsInARow &&
      this.chance(TOPOLOGY_DRAWS.furtherSlab)
    ) {
      const last = slabs[slabs.length - 1].option;
      slabs.push(this.slab(this.pick(this.rules.options.filter((other) => other !== last))));
    }
    return slabs;
  }

  /** With or without a slab on each outer face. */
  private covered(topology: Topology): Topology {
    if (this.rules.options.length === 0) return topology;
    const isGrounded = this.rules.problem.exit === 'ground';
    const front = this.chance(TOPOLOGY_DRAWS.cover) ? this.spacer() : [];
    const back = isGrounded || this.chance(TOPOLOGY_DRAWS.cover) ? this.spacer() : [];
    if (topology.mirrored) return { ...topology, layers: [...front, ...topology.layers] };
    return { ...topology, layers: [...front, ...topology.layers, ...back] };
  }

  /** Any stack with so many sheets. Half are of one kind of sheet, or alternate between kinds. */
  anyStack(sheets: number, mirrored: boolean): Topology {
    const { kinds } = this;
    const { options } = this.rules;
    const [first, stride] = [this.random.integer(kinds.length), this.random.integer(4)];
    const option = this.chance(TOPOLOGY_DRAWS.oneMaterial) ? this.pick(options) : undefined;
    const layers: LayerChoice[] = sheets === 0 ? this.spacer() : [];
    for (let k = 0; k < sheets; k++) {
      if (k > 0) layers.push(...this.spacer(option));
      const kind = stride < 2 ? kinds[(first + stride * k) % kinds.length] : undefined;
      layers.push(this.sheet(kind));
    }
    const topology = { period: this.period(layers), layers, mirrored: false };
    const shaped = mirrored ? folded(topology) : topology;
    return sheets === 0 ? shaped : this.covered(shaped);
  }

  /** The middle of a band that the mask wants passed or stopped, or else of any band. */
  private frequencyOf(wanted: 'pass' | 'stop'): number {
    const { mask } = this.rules.problem;
    const bands = bandsThat(wanted, mask);
    const { fromHz, toHz } = this.pick(bands.length > 0 ? bands : mask);
    return Math.sqrt(fromHz * toHz);
  }

  /** With the period at which the first resonator stops a band if it is metal, or passes one if slots. */
  tuned(topology: Topology): Topology {
    const { layers } = stackOf(this.rules.problem, { ...topology, isPrototype: true });
    const resonator = layers.find((layer) => layer.kind === 'lumped');
    if (!resonator?.inductance || !resonator.capacitance) return topology;
    const hertz = 1 / (2 * Math.PI * Math.sqrt(resonator.inductance * resonator.capacitance));
    const wanted = this.frequencyOf(resonator.topology === 'series' ? 'stop' : 'pass');
    return { ...topology, period: (topology.period * hertz) / wanted };
  }

  /** Sheets that do not resonate, with one material between them, at the spacing of a matched wall. */
  spacedStack(sheets: number, mirrored: boolean): Topology {
    const { problem, options } = this.rules;
    if (sheets === 1 || options.length === 0) return this.anyStack(sheets, false);
    const slab = this.slab();
    const index = Math.sqrt(this.rules.densities[slab.option]);
    const thickness = (SHAPE_SEARCH.spacing * SPEED_OF_LIGHT) / this.frequencyOf('pass') / index;
    const backed = Array.from({ length: sheets }, () => [this.sheet(), { ...slab, thickness }]);
    const layers = backed.flat().slice(0, problem.exit === 'ground' ? undefined : -1);
    const topology = { period: this.period(layers), layers, mirrored: false };
    return mirrored ? folded(topology) : topology;
  }

  /** A Chebyshev filter for one of the pass bands, where the kinds of sheet on offer make one. */
  prototype(sheets: number): Topology | undefined {
    const { problem, options, passbands } = this.rules;
    if (sheets === 0 || passbands.length === 0 || options.length === 0) return undefined;
    const offered = this.kinds.filter((kind) => ELEMENT_FAMILIES[kind].withPolarizability);
    const [capacitive, inductive] = [false, true].map((isMesh) =>
      offered.find((kind) => ELEMENT_FAMILIES[kind].isMesh === isMesh),
    );
    const pass = this.pick(passbands);
    const slab = this.slab();
    const materials = {
      sheets,
      period: this.period([slab]),
      option: slab.option,
      permittivity: this.rules.densities[slab.option],
      thickness: this.rules.nearestThickness(
        slab.option,
        slab.thickness * this.pick(TOPOLOGY_DRAWS.prototypeThicknesses),
      ),
      outside: problem.incident.permittivity,
    };
    let topology: Topology | undefined;
    if (
      capacitive &&
      (!inductive || (pass.stopsBelow.length === 0 && this.chance(TOPOLOGY_DRAWS.ladder)))
    ) {
      topology = lowPassLadder(pass, capacitive, materials);
    } else if (inductive) {
      const tuned = capacitive ? this.random.integer(3) : 2;
      const kinds = Array.from({ length: sheets }, (_, k): ElementName =>
        capacitive && k % 2 === tuned ? capacitive : inductive,
      );
      topology = coupledResonators(pass, kinds, materials);
    }
    if (!topology) return undefined;
    const isSymmetric =
      allowsMirror(problem) && layoutOf(unfolded(folded(topology))) === layoutOf(topology);
    return this.covered(isSymmetric ? folded(topology) : topology);
  }
}

/** The topology with some layers in place of others. Slabs of one material that come to touch become one. */
function spliced(topology: Topology, at: number, count: number, ...added: LayerChoice[]): Topology {
  const layers: LayerChoice[] = [];
  for (const layer of topology.layers.toSpliced(at, count, ...added)) {
    const last = layers.at(-1);
    if (last && isSlabChoice(last) && isSlabChoice(layer) && last.option === layer.option) {
      layers[layers.length - 1] = { ...last, thickness: last.thickness + layer.thickness };
    } else layers.push(layer);
  }
  return { ...topology, layers };
}

/** A sheet that disturbs the stack little, as in the needle method of thin films; or else any. */
function needleOf(starts: RandomTopologies): LayerChoice {
  const sheet = starts.sheet();
  return starts.coin() ? { ...sheet, dimensions: ELEMENT_FAMILIES[sheet.kind].needle } : sheet;
}

/**
 * One more sheet somewhere, and its mirror image too in a mirrored topology. It splits a slab, lies on
 * a bare face, or brings a slab of its own.
 */
export function withNeedle(topology: Topology, starts: RandomTopologies): Topology {
  const { layers, mirrored } = topology;
  const at = starts.random.integer(layers.length + 1);
  const here: LayerChoice | undefined = layers[at];
  const needle = needleOf(starts);
  if (here && isSlabChoice(here) && starts.chance(TOPOLOGY_DRAWS.splitsSlab)) {
    const isMiddle = mirrored && at === layers.length - 1;
    const share = isMiddle
      ? 0.5
      : TOPOLOGY_DRAWS.split.least + TOPOLOGY_DRAWS.split.span * starts.random.uniform();
    const [front, back] = [share, 1 - share].map((each) => ({
      ...here,
      thickness: each * here.thickness,
    }));
    return spliced(topology, at, 1, front, needle, ...(isMiddle ? [] : [back]));
  }
  const slabs = layers.filter(isSlabChoice);
  const slab =
    slabs.length > 0 && starts.chance(TOPOLOGY_DRAWS.copiesSlab)
      ? starts.pick(slabs)
      : starts.slab();
  const added = starts.pick([[needle], [needle, slab], [slab, needle], [slab]]);
  return spliced(topology, at, 0, ...added);
}

/** One sheet fewer, and its mirror image too. The slabs beside it join, or one of them goes with it. */
export function withoutSheet(topology: Topology, starts: RandomTopologies): Topology {
  const { layers, mirrored } = topology;
  const at = starts.random.integer(layers.length);
  const before: LayerChoice | undefined = layers[at - 1];
  if (mirrored && at === layers.length - 1 && before && isSlabChoice(before) && starts.coin()) {
    return spliced(topology, at - 1, 2, { ...before, thickness: 2 * before.thickness });
  }
  return spliced(topology, at, starts.pick([1, 2]));
}

type Mutation = (topology: Topology, starts: RandomTopologies) => Topology;

/** A layer drawn anew: perhaps another kind of sheet, or another material. */
const redrawn: Mutation = (topology, starts) => {
  const at = starts.random.integer(topology.layers.length);
  return spliced(
    topology,
    at,
    1,
    isSlabChoice(topology.layers[at]) ? starts.slab() : starts.sheet(),
  );
};

/** A slab a step thicker or thinner, which for stock thicknesses no descent can do. */
const withThicknessStepped: Mutation = (topology, starts) => {
  const at = starts.random.integer(topology.layers.length);
  const layer = topology.layers[at];
  if (!isSlabChoice(layer)) return topology;
  return spliced(topology, at, 1, {
    ...layer,
    thickness: layer.thickness * starts.pick(TOPOLOGY_DRAWS.thicknessSteps),
  });
};

/** A cover put on or taken off. */
const withCoverToggled: Mutation = (topology, starts) => {
  const { layers } = topology;
  const isFront = topology.mirrored || starts.coin();
  const outer = isFront ? 0 : layers.length - 1;
  if (isSlabChoice(layers[outer]) && starts.chance(TOPOLOGY_DRAWS.removesCover))
    return spliced(topology, outer, 1);
  return spliced(topology, isFront ? 0 : layers.length, 0, starts.slab());
};

/** A slab more or less anywhere, which gives a spacer of several materials. */
const laminated: Mutation = (topology, starts) => {
  const at = starts.random.integer(topology.layers.length);
  return starts.chance(TOPOLOGY_DRAWS.addsSlab)
    ? spliced(topology, at, 0, starts.slab())
    : spliced(topology, at, 1);
};

const rescaled: Mutation = (topology, starts) => ({
  ...topology,
  period: starts.period(topology.layers),
});

const relocated: Mutation = (topology, starts) =>
  withNeedle(withoutSheet(topology, starts), starts);

/** Frees the halves of a mirrored stack, or mirrors a free one. */
const withMirrorToggled: Mutation = (topology, starts) => {
  if (topology.mirrored || !allowsMirror(starts.rules.problem)) return unfolded(topology);
  return folded(starts.coin() ? topology : { ...topology, layers: topology.layers.toReversed() });
};

const MUTATIONS = [
  redrawn,
  redrawn,
  withThicknessStepped,
  withCoverToggled,
  laminated,
  rescaled,
  relocated,
  relocated,
  withMirrorToggled,
];

/** A stack that differs in a layer or two. */
export function mutatedTopology(topology: Topology, starts: RandomTopologies): Topology {
  let result = topology;
  for (
    let edits = 1 + starts.random.integer(TOPOLOGY_DRAWS.maxMutations);
    edits > 0 && result.layers.length > 0;
    edits--
  ) {
    result = starts.pick(MUTATIONS)(result, starts);
  }
  return result;
}
