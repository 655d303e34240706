import { InputError } from '@fss-stack/core';
import yargs, { type Argv, type Options } from 'yargs';
import type { Command } from './command.js';
import { COMMANDS } from './commands/table.js';
import { EXIT, reportError } from './exit.js';
import { interruptionCode } from './interrupt.js';
import { openStreams, setQuiet } from './terminal/streams.js';
import { VERSION } from './version.js';

/** Runs one command line, and gives its exit code. */
export async function run(argv: readonly string[]): Promise<number> {
  const streams = openStreams();
  try {
    let code: number = EXIT.success;
    const parser = createParser(argv);
    for (const { usage, summary, load } of COMMANDS) {
      parser.command(
        usage,
        summary,
        async (builder) => declare(builder, (await load()).default),
        async (args) => {
          setQuiet(args.quiet === true);
          code = await (await load()).default.run(args as Parameters<Command['run']>[0]);
        },
      );
    }
    parser.completion('completion', 'Print a completion script for bash or zsh');
    await parser.parseAsync();
    await streams.flush();
    return interruptionCode() ?? code;
  } catch (error) {
    return reportError(error);
  }
}

function createParser(argv: readonly string[]): Argv {
  return yargs(argv.length === 0 ? ['--help'] : [...argv])
    .scriptName('fss')
    .usage('Design multi-layer frequency selective surfaces.\n\nUsage: fss COMMAND [options]')
    .locale('en')
    .parserConfiguration({
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .option('quiet', { alias: 'q', type: 'boolean', describe: 'No progress, notes or warnings' })
    .example('fss init -o filter.yaml', 'Start from a commented design file')
    .example('fss optimize filter.yaml --plot filter.svg', 'Fit it to its mask')
    .epilogue('"fss COMMAND --help" shows the options of a command, with examples.')
    .version(VERSION)
    .alias('help', 'h')
    .demandCommand(1, 'Name a command')
    .recommendCommands()
    .strict()
    .wrap(Math.min(process.stdout.columns || 100, 110))
    .exitProcess(false)
    .fail((message: string | null, error: Error | undefined) => {
      if (error && error.name !== 'YError') throw error;
      throw usageError(message ?? error?.message ?? '', argv);
    });
}

function declare(builder: Argv, command: Command): Argv {
  for (const [name, positional] of Object.entries(command.positionals ?? {})) {
    builder.positional(name, positional);
    // Without a count, yargs takes "-" (standard input) for an empty flag.
    if (!positional.array) builder.nargs(name, 1);
  }
  for (const [name, flag] of Object.entries(command.flags)) builder.option(name, settle(flag));
  for (const [line, meaning] of command.examples) builder.example(line, meaning);
  return builder;
}

/** Makes a flag insist on its value, and lets the last one win where it is given twice. */
function settle(flag: Options): Options {
  if (flag.type === 'boolean') return flag;
  if (flag.array) return { requiresArg: true, ...flag };
  const coerce = (given: unknown): unknown => {
    const last: unknown = Array.isArray(given) ? given.at(-1) : given;
    return flag.coerce ? flag.coerce(last) : last;
  };
  return { requiresArg: true, ...flag, coerce };
}

function usageError(message: string, argv: readonly string[]): InputError {
  const usage = COMMANDS.find((entry) => entry.usage.split(' ')[0] === argv[0])?.usage;
  const cause = message.startsWith('Not enough non-option arguments')
    ? `An argument is missing: fss ${usage}`
    : message.replace(/\s*\n\s*/g, ' ');
  const sentence = /[.?]$/.test(cause) ? cause : `${cause}.`;
  return new InputError('usage', `${sentence}\nSee "fss ${usage ? `${argv[0]} ` : ''}--help".`);
}
