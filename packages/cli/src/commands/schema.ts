import { designJsonSchema } from '@fss-stack/formats';
import { toJson } from '@fss-stack/formats/internal';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { writeAtomically } from '../io/write.js';
import { note, printData } from '../terminal/streams.js';

export default defineCommand({
  flags: { output: { alias: 'o', type: 'string', describe: 'Write the schema to this file' } },
  examples: [
    [
      'fss schema -o design.schema.json',
      'Then begin a design with "# yaml-language-server: $schema=design.schema.json"',
    ],
  ],
  async run({ output = '-' }) {
    const text = toJson(designJsonSchema());
    if (output === '-') {
      printData(text);
    } else {
      writeAtomically(output, text);
      note(`Wrote ${output}`);
    }
    return EXIT.success;
  },
});
