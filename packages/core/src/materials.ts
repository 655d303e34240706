import type { Medium } from './stack.js';

/** A dielectric of the table. */
export interface Material extends Medium {
  readonly name: string;
  /** Other names that {@link findMaterial} knows it by. */
  readonly aliases: readonly string[];
  readonly lossTangent: number;
  /** The frequency at which the values hold, in hertz, where it is known. */
  readonly frequencyHz?: number;
  /** The thicknesses in which it is sold, in metres, rising. Empty where there is no standard. */
  readonly stockThicknesses: readonly number[];
  readonly note?: string;
}

/** What to tell users wherever the table is shown. */
export const MATERIALS_NOTICE =
  "These are typical values from secondary sources, not from the makers' data sheets. " +
  'Check them at your frequency; a design may override any of them.';

/** Common dielectrics. See {@link MATERIALS_NOTICE}. */
export const MATERIALS: readonly Material[] = [
  { name: 'air', aliases: ['vacuum'], permittivity: 1, lossTangent: 0, stockThicknesses: [] },
  {
    name: 'FR-4',
    aliases: [],
    permittivity: 4.3,
    lossTangent: 0.025,
    frequencyHz: 10e9,
    stockThicknesses: [0.2e-3, 0.4e-3, 0.8e-3, 1e-3, 1.6e-3, 2.4e-3, 3.2e-3],
  },
  {
    name: 'RO4003C',
    aliases: ['RO4003', 'Rogers 4003C'],
    permittivity: 3.55,
    lossTangent: 0.0027,
    frequencyHz: 10e9,
    stockThicknesses: [0.203e-3, 0.305e-3, 0.406e-3, 0.508e-3, 0.813e-3, 1.524e-3],
    note: 'design value',
  },
  {
    name: 'RO4350B',
    aliases: ['RO4350', 'Rogers 4350B'],
    permittivity: 3.66,
    lossTangent: 0.0037,
    frequencyHz: 10e9,
    stockThicknesses: [
      0.101e-3, 0.168e-3, 0.254e-3, 0.338e-3, 0.422e-3, 0.508e-3, 0.762e-3, 1.524e-3,
    ],
    note: 'design value',
  },
  {
    name: 'RO3003',
    aliases: ['Rogers 3003'],
    permittivity: 3,
    lossTangent: 0.001,
    frequencyHz: 10e9,
    stockThicknesses: [0.127e-3, 0.254e-3, 0.508e-3, 0.762e-3, 1.524e-3],
  },
  {
    name: 'RO3010',
    aliases: ['Rogers 3010'],
    permittivity: 11.2,
    lossTangent: 0.0022,
    frequencyHz: 10e9,
    stockThicknesses: [0.127e-3, 0.254e-3, 0.635e-3, 1.27e-3],
    note: 'design value',
  },
  {
    name: 'RT/duroid 5880',
    aliases: ['duroid 5880', 'RT5880', 'Rogers 5880'],
    permittivity: 2.2,
    lossTangent: 0.0009,
    frequencyHz: 10e9,
    stockThicknesses: [0.127e-3, 0.254e-3, 0.381e-3, 0.508e-3, 0.787e-3, 1.575e-3, 3.175e-3],
  },
  {
    name: 'PTFE',
    aliases: ['Teflon'],
    permittivity: 2.05,
    lossTangent: 0.0002,
    frequencyHz: 10e9,
    stockThicknesses: [],
  },
  {
    name: 'Polypropylene',
    aliases: ['PP'],
    permittivity: 2.27,
    lossTangent: 0.0001,
    frequencyHz: 9.4e9,
    stockThicknesses: [],
  },
  {
    name: 'HDPE',
    aliases: [],
    permittivity: 2.37,
    lossTangent: 0.0002,
    frequencyHz: 11.3e9,
    stockThicknesses: [],
  },
  {
    name: 'Polyimide',
    aliases: ['Kapton', 'Polyimide (Kapton)'],
    permittivity: 3.5,
    lossTangent: 0.0027,
    frequencyHz: 1e6,
    stockThicknesses: [12.7e-6, 25.4e-6, 50.8e-6, 76.2e-6, 127e-6],
  },
  {
    name: 'Fused silica',
    aliases: ['fused quartz'],
    permittivity: 3.75,
    lossTangent: 0.0004,
    frequencyHz: 1e6,
    stockThicknesses: [],
  },
  {
    name: 'Alumina 99.5 %',
    aliases: ['alumina'],
    permittivity: 9.9,
    lossTangent: 0.0001,
    frequencyHz: 1e6,
    stockThicknesses: [0.254e-3, 0.381e-3, 0.635e-3, 1e-3],
  },
  {
    name: 'High-resistivity silicon',
    aliases: ['silicon', 'HR silicon', 'HRSi'],
    permittivity: 11.7,
    lossTangent: 0,
    stockThicknesses: [],
    note: 'taken as lossless: set lossTangent to 1/(ωερ) for a resistivity ρ',
  },
  {
    name: 'Rohacell 51 HF',
    aliases: ['Rohacell 51', 'Rohacell'],
    permittivity: 1.065,
    lossTangent: 0.0017,
    frequencyHz: 10e9,
    stockThicknesses: [],
    note: 'one unconfirmed source',
  },
];

/** Equal for names that differ only in case, spaces and punctuation. */
export function materialKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The material of this name or alias. Case, spaces and punctuation do not count. */
export function findMaterial(name: string): Material | undefined {
  const key = materialKey(name);
  return MATERIALS.find((material) =>
    [material.name, ...material.aliases].some((known) => materialKey(known) === key),
  );
}
