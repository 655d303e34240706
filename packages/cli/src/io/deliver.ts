import { extname } from 'node:path';
import type { Warning } from '@fss-stack/core';
import type { Report, ResponsePlot } from '@fss-stack/formats';
import { DESIGN_LIMITS, toJson } from '@fss-stack/formats/internal';
import { note, print, printData, warn } from '../terminal/streams.js';
import { plainView, viewOf, type View } from '../terminal/view.js';
import { pathMover, type DesignInput } from './design-input.js';
import type { OutputKind, OutputPlan } from './output-plan.js';
import { readText } from './read.js';
import { isSameFile, refuseToOverwrite, writeAtomically } from './write.js';

type Made<T> = T | Promise<T>;

/** How a design file is to be written. */
export interface DesignWriting {
  readonly format?: 'yaml' | 'json';
  readonly movePath?: (reference: string) => string;
}

/** A command's result in each of its forms. Only those that the user asked for are made. */
export interface CommandResult {
  readonly warnings: readonly Warning[];
  /** What the table says about an unverified result, for standard error where there is no table. */
  readonly notice?: string;
  readonly json: () => Made<object>;
  readonly table: (view: View) => Made<string>;
  readonly csv: () => Made<string>;
  readonly design?: (options: DesignWriting) => Made<string>;
  readonly touchstone?: (path: string) => Made<{
    readonly files: readonly { readonly fileName: string; readonly text: string }[];
    readonly warnings: readonly Warning[];
  }>;
  readonly plot?: () => Made<ResponsePlot>;
  /** The plot, the warnings, the design file and the command are filled in where absent. */
  readonly report?: () => Made<Pick<Report, 'stack'> & Partial<Report>>;
}

/** Prints and writes a result. If one output fails, the others are still made. */
export async function deliver(plan: OutputPlan, result: CommandResult): Promise<void> {
  const failures: unknown[] = [];
  const written: string[] = [];
  const attempt = (step: () => Promise<unknown>): Promise<unknown> =>
    step().catch((error: unknown) => failures.push(error));
  const save = (path: string, text: string): void => {
    writeAtomically(path, text);
    written.push(path);
  };

  // The file comes first: it is what a search was run for.
  await attempt(() => writeOutput(plan, result, save));
  const { printed = failures.length > 0 ? 'table' : undefined, plot, report } = plan;
  if (printed === 'table')
    await attempt(async () => print(await result.table(viewOf(process.stdout))));
  else if (printed) await attempt(async () => printData(await render(printed, '-', plan, result)));
  if (result.notice && printed !== 'table') note(result.notice);
  warn(result.warnings);
  if (plot) await attempt(async () => save(plot, await (await pictures()).plotText(plan, result)));
  if (report) {
    await attempt(async () => save(report, await (await pictures()).reportText(plan, result)));
  }
  if (written.length > 0) note(`Wrote ${written.join(', ')}`);
  if (failures.length > 0) throw failures[0];
}

function pictures(): Promise<typeof import('./pictures.js')> {
  return import('./pictures.js');
}

async function writeOutput(
  plan: OutputPlan,
  result: CommandResult,
  save: (path: string, text: string) => void,
): Promise<void> {
  if (!plan.output) return;
  const { path, kind } = plan.output;
  if (kind === 'touchstone' && result.touchstone) {
    const { files, warnings } = await result.touchstone(path);
    for (const { fileName } of files) refuseToOverwrite(fileName, plan.inputPaths);
    for (const { fileName, text } of files) save(fileName, text);
    return warn(warnings);
  }
  const text = await render(kind, path, plan, result);
  save(kind === 'design' && plan.input ? await sparingEdits(path, plan.input) : path, text);
}

async function render(
  kind: OutputKind,
  path: string,
  { input }: OutputPlan,
  result: CommandResult,
): Promise<string> {
  if (kind === 'json') return toJson(await result.json());
  if (kind === 'csv') return result.csv();
  if (kind === 'table') return result.table(plainView());
  if (kind !== 'design' || !result.design || !input) throw new Error(`No ${kind} output here.`);
  const format = extname(path).toLowerCase() === '.json' ? 'json' : 'yaml';
  return result.design({ format, movePath: pathMover(input.path, path) });
}

/** Where to write a design: beside its own file, if that was edited while the search ran. */
async function sparingEdits(path: string, input: DesignInput): Promise<string> {
  if (!isSameFile(path, input.path)) return path;
  const now = await readText(path, DESIGN_LIMITS.fileBytes).catch(() => undefined);
  if (now === input.source.text) return path;
  const extension = extname(path);
  const beside = `${path.slice(0, -extension.length)}.fitted-${Date.now()}${extension}`;
  const message = `${path} was changed during the search, so the result goes to ${beside}.`;
  warn([{ code: 'input-changed', message }]);
  return beside;
}
