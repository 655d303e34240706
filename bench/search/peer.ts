// Hands a design to peers/differential_evolution.py, and judges what that finds.
import { isSheet, type Layer } from '@fss-stack/core';
import { models } from '@fss-stack/fullwave';
import { judge, limitAt, type Design } from '@fss-stack/optimizer';
import { runPython } from '../harness/index.js';

/** Over all bands: as many as a sweep of the design files has. */
const POINTS = 201;
const NO_LIMIT_DB = 1e3;

/** Each variable has its own number as its value, so that it can be found again in the stack. */
const FIRST_MARK = 1000;
const sourceOf = (value: number): number | { variable: number } =>
  value >= FIRST_MARK ? { variable: value - FIRST_MARK } : value;

function describeLayer(layer: Layer): object {
  if (layer.kind === 'slab') {
    const { kind, permittivity, lossTangent = 0, thickness } = layer;
    return { kind, permittivity, lossTangent, thickness: sourceOf(thickness) };
  }
  if (!isSheet(layer)) throw new Error(`The peer knows no ${layer.kind} layer.`);
  return { kind: layer.kind, period: sourceOf(layer.period), ratio: sourceOf(layer.ratio) };
}

function describe({ variables, build, mask }: Design): object {
  const marks = Object.fromEntries(variables.map(({ name }, i) => [name, FIRST_MARK + i]));
  const { incident, exit, layers } = build(marks);
  const steps = Math.floor(POINTS / mask.length) - 1;
  const points = mask.flatMap((band) =>
    Array.from({ length: steps + 1 }, (_, i) => ({
      band,
      hz: band.fromHz + ((band.toHz - band.fromHz) * i) / steps,
    })),
  );
  return {
    incident: incident.permittivity,
    exit: exit === 'ground' ? undefined : exit.permittivity,
    layers: layers.map(describeLayer),
    bounds: variables.map((each) => ('min' in each ? [each.min, each.max] : undefined)),
    frequenciesHz: points.map(({ hz }) => hz),
    limits: {
      isReflection: points.map(({ band }) => band.quantity === 'reflection'),
      min: points.map(({ band, hz }) => limitAt(band, band.min ?? -NO_LIMIT_DB, hz)),
      max: points.map(({ band, hz }) => limitAt(band, band.max ?? NO_LIMIT_DB, hz)),
    },
  };
}

/** The time of the evolution alone, without Python's start, and the margin of its design. */
export function evolve(
  design: Design,
  seed: number,
  processes: number,
): { seconds: number; marginDb: number } {
  const found = runPython<{ x: number[]; marginDb: number; seconds: number }>(
    'bench/peers/differential_evolution.py',
    { ...describe(design), seed, processes },
  );
  const stack = design.build(
    Object.fromEntries(design.variables.map(({ name }, i) => [name, found.x[i]])),
  );
  const { marginDb = NaN } = judge(stack, design, models.quasistatic);
  // Between its samples the peer may lose some margin, but it can never gain any.
  if (!(marginDb <= found.marginDb + 1e-6)) {
    throw new Error(`The peer claims ${found.marginDb} dB for a design with ${marginDb} dB.`);
  }
  return { seconds: found.seconds, marginDb };
}
