import { InputError } from '@fss-stack/core';
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { FORMAT_VERSION, isRecord, readWork, type Work } from './work.js';

const MARK = '#design=';
/** Browsers keep far longer addresses, but mail and chat programs do not. */
const MAX_LINK_CHARACTERS = 200_000;
const MAX_UNPACKED_BYTES = 4_000_000;

export function isDesignLink(fragment: string): boolean {
  return fragment.startsWith(MARK);
}

/** A fragment, which no server ever sees: JSON, deflated, in base64url (RFC 4648, section 5). */
export function writeLink({ fileName, text, files }: Omit<Work, 'overlays'>): string {
  const json = strToU8(JSON.stringify({ version: FORMAT_VERSION, fileName, text, files }));
  if (json.length >= MAX_UNPACKED_BYTES) throw tooLarge();
  const packed = btoa(strFromU8(deflateSync(json), true));
  if (packed.length > MAX_LINK_CHARACTERS) throw tooLarge();
  return MARK + packed.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function readLink(fragment: string): Work {
  const packed = fragment.slice(MARK.length);
  if (packed.length > MAX_LINK_CHARACTERS) throw tooLarge();
  const record = unpack(packed);
  if (isRecord(record) && Number(record.version) > FORMAT_VERSION) {
    throw new InputError('newer-link', 'This link was made by a newer version of fss-stack.');
  }
  const work = readWork(record);
  if (work) return work;
  throw new InputError('damaged-link', 'This link is damaged. Was it cut short when it was sent?');
}

function unpack(packed: string): unknown {
  try {
    const bytes = strToU8(atob(packed.replaceAll('-', '+').replaceAll('_', '/')), true);
    // The fixed buffer bounds what a small link can unpack to.
    return JSON.parse(strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_UNPACKED_BYTES) })));
  } catch {
    return undefined;
  }
}

function tooLarge(): InputError {
  return new InputError(
    'link-too-large',
    'The design and its data files are too large for a link. Send the files instead.',
  );
}
