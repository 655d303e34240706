// The structure of a text DXF file, after Autodesk's DXF Reference: pairs of lines, a group code
// and a value, which code 0 divides into records. The libraries at hand drop a circle's extrusion,
// a spline's weights and every entity that they do not know, each of which changes the metal.

import { decodeCodePage } from '../../text/decode.js';
import { type FileLog, quoted } from '../common/errors.js';

/** The code page that each digit after `\M+` stands for. */
const MULTIBYTE_PAGES: Readonly<Record<string, number>> = { 1: 932, 2: 950, 3: 949, 5: 936 };

/** A letter that the file's code page lacks is written as `\U+` or `\M+` and its number. */
function unescaped(value: string): string {
  return value.replace(
    /\\(?:U\+|M\+([1235]))([\dA-F]{4})/gi,
    (_, page: string | undefined, hex: string) => {
      const code = parseInt(hex, 16);
      if (page === undefined) return String.fromCharCode(code);
      return decodeCodePage(Uint8Array.of(code >> 8, code & 0xff), MULTIBYTE_PAGES[page]);
    },
  );
}

/** An entity, a table entry or a block's head. */
export class DxfRecord {
  readonly tags: [code: number, value: string][] = [];
  /** A polyline's vertices, or a block's entities. */
  readonly children: DxfRecord[] = [];

  constructor(
    readonly type: string,
    readonly line: number,
    private readonly log: FileLog,
  ) {}

  text(code: number): string | undefined {
    return this.tags.find(([each]) => each === code)?.[1];
  }

  /** Refuses the record. */
  fail(code: string, complaint: string): never {
    throw this.log.error(code, `the ${this.type} ${complaint}`, this.line);
  }

  parse(value: string): number {
    const number = value === '' ? NaN : Number(value);
    if (Number.isFinite(number)) return number;
    return this.fail('bad-number', `has ${quoted(value)} where a number belongs.`);
  }

  /** The value of a group. Without a `fallback`, the group must be there. */
  number(code: number, fallback?: number): number {
    const value = this.text(code);
    if (value !== undefined) return this.parse(value);
    return (
      fallback ?? this.fail('damaged-file', `lacks its group ${code}. Save the drawing again.`)
    );
  }

  numbers(code: number): number[] {
    return this.tags.filter(([each]) => each === code).map(([, value]) => this.parse(value));
  }

  /** Whether any of some bits is set in the flags of group 70. */
  has(bits: number): boolean {
    return (this.number(70, 0) & bits) !== 0;
  }
}

/** What a drawing holds. Names of layers and blocks are keys in capitals, since case does not count. */
export interface DxfDrawing {
  /** The header's $INSUNITS, or 0. */
  readonly unitCode: number;
  /** Those that are frozen or turned off. */
  readonly hiddenLayers: ReadonlySet<string>;
  /** These also hide the whole of a block that is inserted on them. */
  readonly frozenLayers: ReadonlySet<string>;
  readonly blocks: ReadonlyMap<string, DxfRecord>;
  readonly entities: readonly DxfRecord[];
}

function recordsOf(text: string, log: FileLog): DxfRecord[] {
  const lines = text.trimEnd().split('\n');
  const records: DxfRecord[] = [];
  for (
    let i = lines.findIndex((line) => line.trim() !== '');
    i >= 0 && i + 1 < lines.length;
    i += 2
  ) {
    if (!/^\s*-?\d+\s*$/.test(lines[i])) {
      const cause = records.length === 0 ? 'this is not a DXF drawing' : 'the drawing is damaged';
      throw log.error(
        'not-dxf',
        `${cause}: a group code belongs here. Save it as ASCII DXF.`,
        i + 1,
      );
    }
    const [code, value] = [Number(lines[i]), lines[i + 1].trim()];
    if (code !== 0) records.at(-1)?.tags.push([code, unescaped(value)]);
    else if (value.toUpperCase() === 'EOF') return records;
    else records.push(new DxfRecord(value.toUpperCase(), i + 2, log));
  }
  if (records.at(-1)?.type === 'ENDSEC') return records;
  const cause = records.length === 0 ? 'this is not a DXF drawing.' : 'the drawing is cut short.';
  throw log.error('not-dxf', `${cause} Save it again as ASCII DXF.`);
}

/** Divides a DXF file into its header, layers, blocks and entities. */
export function parseDxf(text: string, log: FileLog): DxfDrawing {
  const [hiddenLayers, frozenLayers] = [new Set<string>(), new Set<string>()];
  const blocks = new Map<string, DxfRecord>();
  const entities: DxfRecord[] = [];
  let unitCode = 0;
  let list: DxfRecord[] | undefined;
  for (const record of recordsOf(text, log)) {
    const name = (): string => record.text(2)?.toUpperCase() ?? '';
    if (record.type === 'SECTION') {
      list = name() === 'ENTITIES' ? entities : undefined;
      const at = record.tags.findIndex(
        ([code, value]) => code === 9 && /^\$INSUNITS$/i.test(value),
      );
      if (at >= 0) unitCode = record.parse(record.tags[at + 1]?.[1] ?? '');
    } else if (record.type === 'LAYER') {
      // Frozen, or turned off by a negative colour.
      if (record.has(1) || record.number(62, 0) < 0) hiddenLayers.add(name());
      if (record.has(1)) frozenLayers.add(name());
    } else if (record.type === 'BLOCK') {
      blocks.set(name(), record);
      list = record.children;
    } else if (record.type === 'ENDBLK' || record.type === 'ENDSEC') list = undefined;
    else if (record.type === 'VERTEX') list?.at(-1)?.children.push(record);
    else if (record.type !== 'SEQEND') list?.push(record);
  }
  return { unitCode, hiddenLayers, frozenLayers, blocks, entities };
}
