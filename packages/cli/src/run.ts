import { parseArguments } from './arguments.js';
import { COMMANDS, commandName } from './commands/table.js';
import { EXIT, reportError } from './exit.js';
import { idleFlags } from './flags.js';
import { interruptionCode } from './interrupt.js';
import { note, openStreams, setQuiet } from './terminal/streams.js';

/** Runs one command line, and gives its exit code. */
export async function run(argv: readonly string[]): Promise<number> {
  const streams = openStreams();
  try {
    const word = argv.find((candidate) =>
      COMMANDS.some((entry) => commandName(entry) === candidate),
    );
    const entry = COMMANDS.find((candidate) => commandName(candidate) === word);
    const command = (await entry?.load())?.default;
    const args = await parseArguments(argv, entry && command && { entry, command });
    setQuiet(args?.quiet === true);
    for (const flag of Object.keys(command ? idleFlags(command) : {})) {
      if (args && flag in args) note(`--${flag} has no effect on ${word}.`);
    }
    const code = command && args ? await command.run(args) : EXIT.success;
    await streams.flush();
    return interruptionCode() ?? code;
  } catch (error) {
    return reportError(error);
  }
}
