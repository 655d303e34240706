import type { ArgumentsCamelCase, InferredOptionTypes, Options, PositionalOptions } from 'yargs';

type Flags = Readonly<Record<string, Options>>;
type Positionals = Readonly<Record<string, PositionalOptions>>;

/** The parsed values of a set of flags, under their camelCase names. */
export type ArgumentsOf<F extends Flags | Positionals> = ArgumentsCamelCase<
  InferredOptionTypes<F>
> & { readonly quiet?: boolean };

/** One command of `fss`. Its name and summary stand in `commands/table.ts`. */
export interface Command<P extends Positionals = Positionals, F extends Flags = Flags> {
  readonly positionals?: P;
  readonly flags: F;
  readonly examples: readonly (readonly [command: string, meaning: string])[];
  /** Does the work and gives the exit code. Bad input is thrown as an `InputError`. */
  run(args: ArgumentsOf<P & F>): Promise<number>;
}

/** Types the arguments of `run` from the flags that the command declares. */
export function defineCommand<
  const F extends Flags,
  const P extends Positionals = Record<never, never>,
>(command: Command<P, F>): Command {
  return command as unknown as Command;
}
