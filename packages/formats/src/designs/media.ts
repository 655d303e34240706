// What slabs, fills and half-spaces are made of, and the materials that a design file names.
import {
  findMaterial,
  MATERIALS,
  widebandMedium,
  type Medium,
  type Slab,
  type WidebandPoint,
} from '@fss-stack/core';
import { materialKey } from '@fss-stack/core/internal';
import { nearest } from '../text/typed.js';
import { constantTerm, type Term } from '../units/term.js';
import { readConstant, type Constant } from './dispersion.js';
import { isRecord } from './error.js';
import type { Field } from './field.js';
import type { DesignReader } from './reader.js';
import { DESIGN_LIMITS, passive, positive, type Rule } from './rules.js';
import { builder, resolved, termsOf, Verbatim } from './template.js';
import type { FromValues, Template } from './template.js';

const PERMITTIVITY: Rule = {
  dimension: 'number',
  allows: (value) => value >= 1,
  demand: '1 or more',
  fix: 'Give the permittivity relative to vacuum, such as 3.55.',
};

const PERMEABILITY: Rule = {
  ...positive('number'),
  fix: 'Give the permeability relative to vacuum, such as 2.2.',
};

type WidebandBand = Omit<WidebandPoint, 'permittivity' | 'lossTangent'>;

/** A medium as a file states it, with what it takes from a named material. */
export interface Dielectric {
  readonly permittivity: Constant;
  readonly permittivityZ?: Constant;
  readonly permeability?: Constant;
  readonly lossTangent: Term;
  readonly magneticLossTangent?: Term;
  /** Where present, the permittivities and the loss tangent are those at its frequency. */
  readonly wideband?: WidebandBand;
  readonly name?: string;
  /** The frequency at which a material of the table has its values. */
  readonly frequencyHz?: number;
  readonly stockThicknesses?: readonly number[];
}

const VACUUM: Dielectric = {
  permittivity: { value: constantTerm(1) },
  lossTangent: constantTerm(0),
};

function templateOf(medium: Dielectric): Template {
  const { permittivity, permittivityZ, permeability, lossTangent, magneticLossTangent } = medium;
  return {
    permittivity: permittivity.value,
    lossTangent,
    dispersion: permittivity.dispersion,
    permittivityZ: permittivityZ?.value,
    dispersionZ: permittivityZ?.dispersion,
    permeability: permeability?.value,
    magneticLossTangent,
    magneticDispersion: permeability?.dispersion,
    material: medium.name === undefined ? undefined : new Verbatim(medium.name),
  };
}

export type NamedMedium = Medium & Pick<Slab, 'material'>;

function spreadOver(band: WidebandBand, medium: NamedMedium): NamedMedium {
  const { permittivity, permittivityZ, lossTangent = 0 } = medium;
  const through = (value: number): Medium =>
    widebandMedium({ ...band, permittivity: value, lossTangent });
  const across = permittivityZ === undefined ? undefined : through(permittivityZ);
  return {
    ...medium,
    lossTangent: 0,
    ...through(permittivity),
    ...(across && { permittivityZ: across.permittivity }),
    ...(across?.dispersion && { dispersionZ: across.dispersion }),
  };
}

/** A medium for any values, and the terms on which it depends. */
export function mediumBuilder(medium: Dielectric): {
  terms: Term[];
  build: FromValues<NamedMedium>;
} {
  const template = templateOf(medium);
  const terms = termsOf(template);
  const build = builder(terms, (values) => {
    const stated = resolved(template, values) as NamedMedium;
    return medium.wideband ? spreadOver(medium.wideband, stated) : stated;
  });
  return { terms, build };
}

function readMaterial(
  field: Field,
  reader: DesignReader,
  otherNames: readonly string[] = [],
): Dielectric | undefined {
  if (typeof field.value !== 'string') return undefined;
  const ownName = [...reader.materials.keys()].find(
    (n) => materialKey(n) === materialKey(field.written),
  );
  if (ownName !== undefined) {
    const own = reader.materials.get(ownName);
    if (own) reader.use(termsOf(templateOf(own)));
    return own;
  }
  const material = findMaterial(field.written);
  if (material) {
    const { name, frequencyHz, stockThicknesses } = material;
    return {
      name,
      frequencyHz,
      stockThicknesses,
      permittivity: { value: constantTerm(material.permittivity) },
      lossTangent: constantTerm(material.lossTangent),
    };
  }
  const names = [...reader.materials.keys(), ...MATERIALS.map(({ name }) => name), ...otherNames];
  const guess = nearest(field.written, names);
  let fix = guess
    ? `Did you mean ${guess}?`
    : 'See `fss materials`, or give the numbers, as in { permittivity: 2.2, lossTangent: 0.001 }.';
  if (field.path[0] === 'materials' && !guess) fix = 'Define a material above its use.';
  return field.report('unknown-material', `"${field.written}" is not a known material.`, fix);
}

function readBand(
  field: Field,
  named: Dielectric | undefined,
  reader: DesignReader,
): WidebandBand | undefined {
  if (!field.present) return named?.wideband;
  if (field.value === false) return undefined;
  const [stated, fromHz, toHz] = ['frequency', 'from', 'to'].map((key) =>
    reader.fixed(field.get(key), positive('frequency')),
  );
  const frequencyHz = stated ?? named?.wideband?.frequencyHz ?? named?.frequencyHz;
  if (frequencyHz !== undefined) return { frequencyHz, fromHz, toHz };
  if (field.get('frequency').meant) return undefined;
  const cause = 'It does not say at which frequency the permittivity and the loss tangent hold.';
  return field.report('missing-key', cause, 'Write wideband: { frequency: 10 GHz }.');
}

/** Whether the wide-band model exists for every value that the medium may take. */
function checkWideband(field: Field, medium: Dielectric, reader: DesignReader): boolean {
  const { wideband, permittivity, permittivityZ, lossTangent } = medium;
  if (!wideband) return true;
  const place = field.get('wideband').present ? field.get('wideband') : field;
  if (permittivity.dispersion ?? permittivityZ?.dispersion) {
    const cause = 'The wide-band model starts from one point, and the permittivity is a model.';
    place.report('conflicting-keys', cause, 'Give a number, or write wideband: false.');
    return false;
  }
  // The model is proportional to the permittivity, so only the loss tangent can put it out of reach.
  const point = { ...wideband, permittivity: 1, lossTangent: reader.largest(lossTangent) };
  return place.attempt(() => widebandMedium(point)) !== undefined;
}

/** A map with a `material`, a `permittivity` or both: its other keys override the material's own. */
export function readDielectric(field: Field, reader: DesignReader): Dielectric | undefined {
  field.need(['material', 'permittivity']);
  const named = readMaterial(field.get('material'), reader);
  const [own, across] = ['permittivity', 'permittivityZ'].map((key) =>
    readConstant(field.get(key), PERMITTIVITY, reader),
  );
  const permittivity = own ?? named?.permittivity;
  const permeability =
    readConstant(field.get('permeability'), PERMEABILITY, reader) ??
    own?.permeability ??
    named?.permeability;
  const permittivityZ = across ?? named?.permittivityZ;
  const tangent = (
    key: 'lossTangent' | 'magneticLossTangent',
    ...constants: (Constant | undefined)[]
  ): Term | undefined => {
    const given = field.get(key);
    if (!constants.some((constant) => constant?.isMeasured))
      return reader.varying(given, passive('number')) ?? named?.[key];
    if (!given.present) return undefined;
    const fix = 'Remove it, and give the loss in a column of the table.';
    return given.report('conflicting-keys', 'A table has its own loss.', fix, 'key');
  };
  const rest = {
    lossTangent: tangent('lossTangent', permittivity, permittivityZ) ?? constantTerm(0),
    permittivityZ,
    permeability,
    magneticLossTangent: tangent('magneticLossTangent', permeability),
    wideband: readBand(field.get('wideband'), named, reader),
  };
  const medium = permittivity && { ...named, permittivity, ...rest };
  return medium && checkWideband(field, medium, reader) ? medium : undefined;
}

/** A material's name, or a map as for a slab. */
export function readMedium(
  field: Field,
  reader: DesignReader,
  otherNames: readonly string[] = [],
): Dielectric | undefined {
  if (typeof field.value === 'string') return readMaterial(field, reader, otherNames);
  return isRecord(field.value) ? readDielectric(field, reader) : undefined;
}

const RESERVED_NAMES = ['air', 'vacuum', 'ground'];

/** Reads the file's own materials into the reader. Each may start from one above it, or of the table. */
export function readMaterials(section: Field, reader: DesignReader): void {
  const names = isRecord(section.value) ? Object.keys(section.value) : [];
  if (names.length > DESIGN_LIMITS.materials) {
    const cause = `There are more materials than the limit of ${DESIGN_LIMITS.materials}.`;
    return section.report('too-large', cause, 'Keep those that the design uses.', 'key');
  }
  for (const name of names) {
    const field = section.get(name);
    const key = materialKey(name);
    const twin = [...RESERVED_NAMES, ...reader.materials.keys()].find(
      (n) => materialKey(n) === key,
    );
    if (twin !== undefined || key === '') {
      const cause = `"${name}" cannot name a material${twin ? `, since it reads as "${twin}"` : ''}.`;
      field.report('bad-name', cause, 'Choose a name with other letters or digits.', 'key');
      continue;
    }
    const medium = isRecord(field.value) ? readDielectric(field, reader) : undefined;
    const stock = field
      .get('thicknesses')
      .oneOrMore(DESIGN_LIMITS.choices)
      .flatMap((item) => reader.fixed(item, positive('length')) ?? []);
    const stockThicknesses =
      stock.length > 0 ? [...new Set(stock)].sort((a, b) => a - b) : medium?.stockThicknesses;
    reader.materials.set(name, medium && { ...medium, name, stockThicknesses });
  }
  // A material's variables count once the stack uses it.
  reader.used.clear();
}

/** A material that a design file defines. */
export interface OwnMaterial {
  readonly name: string;
  /** In metres, rising. */
  readonly stockThicknesses: readonly number[];
  /** For any values of the free variables. */
  readonly build: FromValues<Medium>;
}

export function ownMaterials({ materials }: DesignReader): OwnMaterial[] {
  return [...materials].flatMap(([name, medium]) => {
    if (!medium) return [];
    const { build } = mediumBuilder({ ...medium, name: undefined });
    return { name, stockThicknesses: medium.stockThicknesses ?? [], build };
  });
}

/** The free variables on which any of the file's own materials depends. */
export function materialVariables({ materials }: DesignReader): string[] {
  const terms = termsOf([...materials.values()].map((medium) => medium && templateOf(medium)));
  return terms.flatMap(({ free }) => free);
}

function isZero(term: Term): boolean {
  return term.free.length === 0 && term.evaluate({}) === 0;
}

/** A half-space has no name, and no loss tangent unless it has loss. */
function halfSpaceBuilder(medium: Dielectric): FromValues<Medium> {
  const { terms, build } = mediumBuilder({ ...medium, name: undefined });
  if (!isZero(medium.lossTangent)) return build;
  return builder(terms, (values) => {
    const entries = Object.entries(build(values)).filter(([key]) => key !== 'lossTangent');
    return Object.fromEntries(entries) as unknown as Medium;
  });
}

export function isGround(exit: Field): boolean {
  return exit.written.toLowerCase() === 'ground';
}

/** The incident medium has no loss, since an angle and an incident power mean nothing with it. */
export function readIncident(field: Field, reader: DesignReader): FromValues<Medium> | undefined {
  if (isGround(field)) {
    return field.report(
      'bad-medium',
      'No wave comes out of a ground plane.',
      'Write exit: ground.',
    );
  }
  const medium = field.present ? readMedium(field, reader) : VACUUM;
  if (!medium) return undefined;
  const { permittivity, permittivityZ, permeability, magneticLossTangent, wideband } = medium;
  if (permittivity.dispersion ?? permittivityZ ?? permeability ?? magneticLossTangent ?? wideband) {
    const cause = 'The incident medium cannot be dispersive, magnetic or uniaxial.';
    return field.report('bad-medium', cause, 'Add that material as a first slab.');
  }
  if (!isZero(medium.lossTangent) && field.get('lossTangent').present) {
    const fix = 'Remove lossTangent, or add the lossy material as a first slab.';
    field.get('lossTangent').report('bad-medium', 'The incident medium must be lossless.', fix);
  } else if (!isZero(medium.lossTangent)) {
    const message = `The loss of ${medium.name} is left out, since the incident medium must be lossless.`;
    reader.warnings.push({ code: 'incident-loss', message });
  }
  return halfSpaceBuilder({ ...medium, lossTangent: constantTerm(0) });
}

export function readExit(
  field: Field,
  reader: DesignReader,
): FromValues<Medium | 'ground'> | undefined {
  if (isGround(field)) return () => 'ground';
  const medium = field.present ? readMedium(field, reader, ['ground']) : VACUUM;
  return medium && halfSpaceBuilder(medium);
}
