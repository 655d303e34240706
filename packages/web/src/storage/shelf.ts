import { FORMAT_VERSION, isRecord, readWork, type Work } from './work.js';

/** A design that the browser keeps. */
export interface Saved {
  readonly id: string;
  /** In milliseconds since 1970. */
  readonly savedAt: number;
  readonly work: Work;
}

/** How much of a design the browser had room for. */
export type SaveOutcome = 'all' | 'without-files' | 'nothing';

export type KeyValueStore = Pick<Storage, 'length' | 'key' | 'getItem' | 'setItem' | 'removeItem'>;

const PREFIX = 'fss-stack:design:';

/**
 * The designs in the browser's storage. Each has a key of its own, so that tabs with different
 * designs never overwrite each other, and a record that cannot be read costs no other.
 */
export class Shelf {
  constructor(private readonly store: KeyValueStore) {}

  /** The id of the design under a storage key, if it is one of ours. */
  static idOf(key: string | null): string | undefined {
    return key?.startsWith(PREFIX) ? key.slice(PREFIX.length) : undefined;
  }

  /** Newest first. Damaged records, and those of a later version, are counted and left alone. */
  list(): { designs: Saved[]; unreadable: number } {
    const ids = Array.from({ length: this.store.length }, (_, i) => Shelf.idOf(this.store.key(i)));
    const records = ids.filter((id) => id !== undefined).map((id) => this.read(id));
    const designs = records.filter((saved) => saved !== undefined);
    designs.sort((a, b) => b.savedAt - a.savedAt);
    return { designs, unreadable: records.length - designs.length };
  }

  read(id: string): Saved | undefined {
    try {
      const record: unknown = JSON.parse(this.store.getItem(PREFIX + id) ?? 'null');
      if (!isRecord(record) || record.version !== FORMAT_VERSION) return undefined;
      const work = readWork(record);
      return work && { id, savedAt: Number(record.savedAt) || 0, work };
    } catch {
      return undefined;
    }
  }

  save({ id, savedAt, work }: Saved): SaveOutcome {
    const write = (kept: Work): boolean => {
      try {
        const record = { version: FORMAT_VERSION, savedAt, ...kept };
        this.store.setItem(PREFIX + id, JSON.stringify(record));
        return true;
      } catch {
        return false;
      }
    };
    if (write(work)) return 'all';
    // Data files can outgrow the browser's few megabytes. The user has them on disk, unlike the text.
    return write({ ...work, files: {}, overlays: [] }) ? 'without-files' : 'nothing';
  }

  remove(id: string): void {
    this.store.removeItem(PREFIX + id);
  }
}
