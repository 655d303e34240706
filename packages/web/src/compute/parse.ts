import { InputError } from '@fss-stack/core';
import { parseDesign, requireDesign, type DesignFile } from '@fss-stack/formats';
import type { Stack } from '@fss-stack/core';
import { currentValues, type Values } from '@fss-stack/optimizer';
import { baseName, type Source } from '../storage/work.js';

/** Parses a design whose files are at hand as text. A dropped file is known by its bare name. */
export function parseSource({ fileName, text, files }: Source): DesignFile {
  return parseDesign(text, {
    fileName,
    readFile: (path) => {
      const name = [path, baseName(path)].find((key) => Object.hasOwn(files, key));
      if (name !== undefined) return new TextEncoder().encode(files[name]);
      throw new InputError('missing-file', `${path} is not open. Drop it on the page.`);
    },
  });
}

/** The stack that the file describes, with any values that a slider or a search overrides. */
export function stackOf(file: DesignFile, overrides?: Values): Stack {
  const design = requireDesign(file);
  return design.build({ ...currentValues(design).values, ...overrides });
}
