import type { Response, Stack } from '@fss-stack/core';
import type { DesignFile } from '@fss-stack/formats';
import { provenance } from '@fss-stack/formats/internal';
import { otherModels, type SolveArguments } from './analysis.js';
import type { CommandResult } from './io/deliver.js';

/** The flags of a command that draws a stack's response, or writes it as Touchstone. */
export interface StackArguments extends SolveArguments {
  readonly renormalize?: number;
  readonly polarization?: 'TE' | 'TM';
}

/** The outputs that follow from a stack and its sweep alone, whichever command found the stack. */
export function stackOutput(
  stack: Stack,
  sweep: () => Promise<Response>,
  file: DesignFile,
  args: StackArguments,
): Pick<CommandResult, 'notice' | 'plot' | 'touchstone'> {
  let others: Promise<Response[]> | undefined;
  return {
    notice: provenance(args.model).notice,
    plot: async () => ({
      responses: [await sweep(), ...(await (others ??= otherModels(stack, file, args)))],
      mask: file.requirements.mask,
    }),
    touchstone: async (fileName) =>
      (await import('./io/writers.js')).writeTouchstone(await sweep(), stack, {
        fileName,
        name: file.name,
        polarization: args.polarization,
        referenceOhms: args.renormalize,
      }),
  };
}
