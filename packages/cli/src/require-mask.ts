import { InputError } from '@fss-stack/core';
import type { DesignFile } from '@fss-stack/formats';

/** Refuses a design without a mask, for a command that needs one. */
export function requireMask({ fileName, requirements }: DesignFile): void {
  if (requirements.mask.length > 0) return;
  throw new InputError(
    'no-mask',
    `${fileName}: mask: there is none to meet. Add a band such as ` +
      '"mask: [{ from: 9 GHz, to: 11 GHz, reflection: { max: -15 dB } }]", or use "fss simulate".',
  );
}
