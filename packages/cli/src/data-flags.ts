import type { DataChoice } from '@fss-stack/formats';
import { parsePortChoice } from '@fss-stack/formats/internal';

/** The flags that say how to use a Touchstone file or a table. */
export const dataFlags = {
  ports: {
    type: 'string',
    describe: "The data's ports, the incident side first: 3,1 or te=3,1,tm=4,2",
  },
  normalization: {
    alias: 'normalisation',
    type: 'string',
    describe: 'What the data is normalised to: file, air, medium, or a number of ohms',
  },
  theta: { type: 'string', describe: "The data's angle of incidence, such as 30deg" },
  polarization: {
    type: 'string',
    choices: ['TE', 'TM'],
    describe: "The data's polarisation, or the one to use of data that has both",
    coerce: (name: string): 'TE' | 'TM' => name.toUpperCase() as 'TE',
  },
  columns: {
    type: 'string',
    describe: 'A header for a table that lacks a usable one, such as "GHz,S21 (dB)"',
  },
} as const;

/** What {@link dataFlags} were given. */
export interface DataArguments {
  readonly ports?: string;
  readonly normalization?: string;
  readonly theta?: string;
  readonly polarization?: 'TE' | 'TM';
  readonly columns?: string;
}

export function dataChoice(args: DataArguments): DataChoice {
  const columns = args.columns?.split(/[,;]/).map((title) => title.trim());
  return { ...parsePortChoice(args), polarization: args.polarization, columns };
}
