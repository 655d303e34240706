// The shape of a design file: its keys, and the kind of value that each takes. It both validates and
// gives editors their JSON Schema. The branches of each union differ in their JSON type.
import { MATERIALS } from '@fss-stack/core';
import { BAND_QUANTITIES, MASK_QUANTITIES } from '@fss-stack/core/internal';
import { NAMED_SHAPES, SHEET_KINDS } from '@fss-stack/core/internal';
import type { ShapeKey } from '@fss-stack/core/internal';
import * as z from 'zod/mini';
import { LATTICE_ANGLES } from './shapes.js';
import { SHAPE_FAMILIES } from './settings.js';

export type Schema = z.ZodMiniType;
type SchemaKeys = Record<string, Schema>;

function must(schema: Schema, description: string, examples?: readonly unknown[]): Schema {
  return schema.clone().register(z.globalRegistry, { description, ...(examples && { examples }) });
}

function may(schema: Schema, description: string, examples?: readonly unknown[]): Schema {
  return z.optional(must(schema, description, examples));
}

function modelKeys(free: Schema): SchemaKeys {
  const delta = must(free, 'Δ: what the term adds at low frequencies.');
  const frequency = must(free, 'f0.', ['9 GHz']);
  const terms = (keys: SchemaKeys): Schema => z.array(z.strictObject(keys));
  return {
    file: may(z.string(), 'A table of measured values, relative to this file.'),
    columns: may(z.array(z.string()), "Titles in place of the table's own header."),
    infinity: may(free, 'The value at high frequencies, to which the terms add.'),
    debye: may(terms({ delta, frequency }), 'Each adds Δ/(1 + jf/f0).'),
    lorentz: may(
      terms({ delta, frequency, width: must(free, 'Of the resonance.', ['2 GHz']) }),
      'Each adds Δ·f0²/(f0² − f² + jf·width).',
    ),
    drude: may(
      terms({ plasma: must(free, 'fp.', ['2 THz']), collision: must(free, 'fc.', ['100 GHz']) }),
      'Each adds −fp²/(f² − jf·fc).',
    ),
  };
}

function buildParts(): Record<'fixed' | 'several' | 'angles' | 'free', Schema> & {
  medium: SchemaKeys;
} {
  const scalars = [z.string(), z.number()];
  const fixed = z.union(scalars);
  const rangeKeys = {
    min: may(fixed, 'The least value that the search may choose.'),
    max: may(fixed, 'The greatest value that the search may choose.'),
    values: may(z.array(fixed), 'The only values allowed, in place of min and max.'),
    value: may(fixed, 'The current or starting value.'),
  };
  const free = z.union([...scalars, z.strictObject(rangeKeys)]);
  const constant = z.union([...scalars, z.strictObject({ ...rangeKeys, ...modelKeys(free) })]);
  const wideband = z.strictObject({
    frequency: may(fixed, "At which the values hold. The default is the material's.", ['10 GHz']),
    from: may(fixed, 'Where the loss sets in. The default is 1 kHz.'),
    to: may(fixed, 'Where the loss ends. The default is 1 THz.'),
  });
  const names = MATERIALS.map(({ name }) => name);
  const medium = {
    material: may(z.string(), 'A name from `fss materials`.', names),
    permittivity: may(constant, 'Relative: its real part, or a model. Overrides the material.'),
    lossTangent: may(free, 'tan δ. Overrides the material.'),
    permittivityZ: may(constant, 'Across the layers, where that differs from in their plane.'),
    permeability: may(constant, 'Relative: its real part, or a model. The default is 1.'),
    magneticLossTangent: may(free, 'tan δ of the permeability.'),
    wideband: may(
      z.union([z.boolean(), wideband]),
      'Makes a causal, wide-band Debye model of the permittivity and loss tangent.',
    ),
  };
  const span = z.strictObject({
    from: may(fixed, 'The first angle.'),
    to: may(fixed, 'The last angle.'),
    step: may(fixed, 'The default is even steps of at most 10 deg.'),
    min: may(fixed, 'The same as from. The search never chooses an angle.'),
    max: may(fixed, 'The same as to.'),
  });
  const angles = z.union([...scalars, z.array(fixed), span]);
  return { fixed, several: z.union([...scalars, z.array(fixed)]), angles, free, medium };
}

type SchemaParts = ReturnType<typeof buildParts>;

/** One value or range, or a list of them. */
function oneOrList(free: Schema): Schema {
  return z.union([...(free as z.ZodMiniUnion<Schema[]>).def.options, z.array(free)]);
}

function shapeSchema({ fixed, free }: SchemaParts): Schema {
  const point = z.array(free);
  const types = { length: free, count: free, size: oneOrList(free), points: z.array(point) };
  const keysOf = (keys: Readonly<Record<string, ShapeKey>>): SchemaKeys =>
    Object.fromEntries(
      Object.entries(keys).map(([name, key]) => {
        const value = key.type === 'group' ? z.strictObject(keysOf(key.keys)) : types[key.type];
        return [name, (key.optional ? may : must)(value, key.description)];
      }),
    );
  const placement = {
    rotate: may(free, 'Turns the shape about its origin, from +x towards +y.', ['45 deg']),
    at: may(point, 'Then moves its origin to [x, y].', [['2 mm', '0 mm']]),
    cut: may(z.boolean(), 'Takes the shape from those before it.'),
  };
  const named = Object.entries(NAMED_SHAPES).map(([name, { keys, description }]) => [
    name,
    may(z.strictObject({ ...keysOf(keys), ...placement }), description),
  ]);
  const dxf = z.strictObject({
    file: must(z.string(), 'A DXF drawing, relative to this file.'),
    layer: may(fixed, 'The layer to use. The default is every visible one.'),
    unit: may(z.string(), "The unit of the drawing. The default is the drawing's own.", ['mm']),
    ...placement,
  });
  return z.strictObject({
    ...Object.fromEntries(named),
    dxf: may(dxf, 'The closed outlines of a drawing. One within another is a hole.'),
  });
}

/** The keys that say what a sheet's metal is. */
function metalKeys({ free, medium }: SchemaParts): SchemaKeys {
  return {
    thickness: may(free, 'Of the metal. The default is none.', ['35 um', '1 oz']),
    conductivity: may(free, 'Of a real metal.', ['5.8e7 S/m']),
    roughness: may(free, 'The rms height of its surface. Needs conductivity.', ['0.5 um']),
    relaxationTime: may(free, "Drude's τ. Needs conductivity.", ['25 fs']),
    fill: may(z.union([z.string(), z.strictObject(medium)]), 'What lies beside thick metal.', [
      'air',
    ]),
  };
}

function layerSchema(parts: SchemaParts): Schema {
  const { fixed, free, medium } = parts;
  const circuit = {
    topology: may(z.enum(['series', 'parallel']), 'How the elements are joined to each other.'),
    resistance: may(free, 'R.', ['50 ohm']),
    inductance: may(free, 'L.', ['1 nH']),
    capacitance: may(free, 'C.', ['0.1 pF']),
  };
  const load = z.strictObject({
    at: must(z.array(free), 'The centre of its rectangle, [x, y].', [['0 mm', '5 mm']]),
    size: must(oneOrList(free), 'Of its rectangle: one length, or [x, y].', [['1 mm', '0.5 mm']]),
    along: must(z.enum(['x', 'y']), 'The direction of its current.'),
    ...circuit,
  });
  const metal = {
    shift: may(z.array(free), 'Offset along the lattice vectors, in periods.', [[0.5, 0.5]]),
    resistance: may(free, 'Of a resistive film, per square.', ['100 ohm']),
    ...metalKeys(parts),
    loads: may(z.array(load), 'Mounted parts, each in place of a rectangle of the sheet.'),
  };
  const patterned = z.strictObject({
    period: must(oneOrList(free), 'The lengths of the lattice vectors: one, or two.', ['10 mm']),
    lattice: may(free, 'A name, or the angle between the vectors.', [
      ...Object.keys(LATTICE_ANGLES),
      '75 deg',
    ]),
    rotate: may(free, 'Turns the lattice and the shapes together.', ['45 deg']),
    // It is built only for a file that has shapes, since every command starts by reading a design.
    shapes: must(z.array(z.lazy(() => shapeSchema(parts))), 'Each adds to those before it.'),
    ...metal,
  });
  const sheets = Object.entries(SHEET_KINDS).flatMap(([kind, { sizeKeys, help, shaped }]) => {
    const [side, rest] = sizeKeys;
    const sheet = z.strictObject({
      period: must(free, 'The period D of the square lattice.', ['6 mm']),
      ratio: may(free, `The ${side} over the period, from 0 to 1.`),
      [side]: may(free, 'The side of the square, in place of ratio.'),
      [rest]: may(free, `The period less the ${side}, in place of ratio.`),
      ...metal,
    });
    return [
      [kind, may(sheet, help)],
      [shaped.name, may(patterned, shaped.help)],
    ];
  });
  const slab = z.strictObject({ thickness: must(free, 'Along the normal.', ['1 mm']), ...medium });
  const ports = z.array(z.int().check(z.positive()));
  const byPolarization = z.strictObject({ te: z.optional(ports), tm: z.optional(ports) });
  const touchstone = z.strictObject({
    file: must(z.string(), 'A Touchstone file, relative to this one.'),
    ports: may(z.union([ports, byPolarization]), 'From 1, the incident side first.', [[1, 2]]),
    normalization: may(fixed, 'What the data is normalised to.', ['file', 'air', 'medium']),
    theta: may(fixed, 'The angle of incidence at which the data holds.'),
  });
  return z.strictObject({
    ...Object.fromEntries(sheets),
    slab: may(slab, 'A dielectric layer.'),
    lumped: may(z.strictObject(circuit), 'A sheet given as a shunt R, L, C circuit.'),
    touchstone: may(touchstone, 'A simulated or measured sheet.'),
  });
}

function maskSchema({ fixed, several, angles }: SchemaParts): Schema {
  const limits = z.strictObject({
    min: may(several, 'The lower limit; a list of two slopes from one end to the other.'),
    max: may(several, 'The upper limit; a list of two slopes from one end to the other.'),
    target: may(several, 'The value to hold, within `tolerance`.'),
    tolerance: may(several, 'The distance allowed on each side of `target`.'),
  });
  const quantities = Object.entries(BAND_QUANTITIES);
  const waves = ['TE', 'TM', 'RHCP', 'LHCP', '45 deg'];
  const band = z.strictObject({
    from: must(fixed, 'The lowest frequency.', ['9.5 GHz']),
    to: must(fixed, 'The highest frequency.', ['10.5 GHz']),
    ...Object.fromEntries(quantities.map(([name, facts]) => [name, may(limits, facts.help)])),
    theta: may(angles, 'The angles at which the band holds. The default is all.'),
    polarization: may(
      fixed,
      'The incoming wave: a name, or an angle from TM towards TE. The default is TE and TM each.',
      [...waves, 'both'],
    ),
    into: may(
      fixed,
      'The part of the outgoing wave that is limited. The default is as `polarization`.',
      [...waves, 'total'],
    ),
    weight: may(fixed, 'Steers the search, and never the verdict.'),
  });
  const table = z.strictObject({
    file: must(z.string(), 'A table of bands or a target curve, relative to this file.'),
    quantity: may(z.enum(Object.keys(MASK_QUANTITIES)), 'What a bare target curve gives.'),
    tolerance: may(fixed, 'The distance allowed on each side of a target curve.', ['0.5 dB']),
  });
  return z.union([z.array(band), table]);
}

function synthesisSchema(parts: SchemaParts): Schema {
  const { fixed, free, medium } = parts;
  const thickness = z.union([...(free as z.ZodMiniUnion<Schema[]>).def.options, z.array(fixed)]);
  const slab = z.strictObject({
    ...medium,
    thickness: may(thickness, "A value, a list or a range. The default is the material's stock."),
  });
  return z.strictObject({
    sheets: may(
      z.array(z.enum([...Object.keys(SHEET_KINDS), ...SHAPE_FAMILIES])),
      'The elements allowed. Default: patch and grid, and others where the mask calls for them.',
    ),
    minMargin: may(fixed, 'The margin in dB that a stack must have to count as meeting the mask.'),
    maxSheets: may(fixed, 'The most sheets to try. The default is 9.'),
    slabs: must(z.array(slab), 'The slabs that may lie between the sheets.'),
    metal: may(
      z.strictObject(metalKeys({ ...parts, free: fixed })),
      'The foil of the sheets. The default is perfect metal of no thickness.',
    ),
  });
}

function buildSchema(): Schema {
  const parts = buildParts();
  const { fixed, angles, free } = parts;
  const halfSpace = z.union([z.string(), z.strictObject(parts.medium)]);
  const material = z.strictObject({
    ...parts.medium,
    thicknesses: may(z.array(fixed), 'Those in stock, for `fss synthesize`.'),
  });
  const incidence = z.strictObject({
    theta: may(angles, 'From the normal, in the incident medium.', [['0 deg', '45 deg']]),
    phi: may(angles, 'From the x axis. The default is 0 deg alone.', ['45 deg', 'all']),
  });
  const sweep = z.strictObject({
    from: may(fixed, 'The lowest frequency.', ['2 GHz']),
    to: may(fixed, 'The highest frequency.', ['18 GHz']),
    points: may(fixed, 'How many, evenly spaced. The default is 201.'),
    frequencies: may(z.array(fixed), 'A list, in place of from, to and points.'),
  });
  const fabrication = z.strictObject({
    minFeature: may(fixed, 'The narrowest metal or gap.', ['0.1 mm']),
    maxThickness: may(fixed, 'Of the whole stack.'),
  });
  const tolerances = z.strictObject({
    etch: may(fixed, '±3σ of each metal width.', ['20 um']),
    thickness: may(fixed, "±3σ of each slab's thickness.", ['5 %']),
    permittivity: may(fixed, "±3σ of each slab's permittivity.", ['2 %']),
    registration: may(fixed, "±3σ of each sheet's position against the first.", ['75 um']),
    loads: may(fixed, "±3σ of each load's resistance, inductance and capacitance.", ['5 %']),
  });
  return z.strictObject({
    $schema: may(z.string(), 'Where an editor finds this schema.'),
    version: may(fixed, 'Of the file format.', [1]),
    name: may(fixed, 'The title of plots and reports.'),
    variables: may(z.record(z.string(), free), 'Ranges, lists, constants and expressions.'),
    materials: may(z.record(z.string(), material), 'Materials of your own, by name.'),
    incident: may(halfSpace, 'The half-space that the wave comes from.', ['air']),
    exit: may(halfSpace, 'The half-space behind the stack, or a ground plane.', ['air', 'ground']),
    layers: may(z.array(layerSchema(parts)), 'From the incident side to the exit side.'),
    synthesis: may(synthesisSchema(parts), 'In place of layers, for `fss synthesize`.'),
    incidence: may(incidence, 'The default is normal incidence.'),
    sweep: may(sweep, 'The frequencies to show. The default surrounds the mask.'),
    mask: may(maskSchema(parts), 'The limits that the response must keep.'),
    fabrication: may(fabrication, 'The design rules of the manufacturer.'),
    tolerances: may(tolerances, 'The errors of manufacture, for `fss tolerance`.'),
  });
}

let schema: Schema | undefined;

export function designSchema(): Schema {
  return (schema ??= buildSchema());
}

/** The JSON Schema of a design file, which gives editors completion. */
export function designJsonSchema(): object {
  return { title: 'fss-stack design', ...z.toJSONSchema(designSchema(), { target: 'draft-7' }) };
}
