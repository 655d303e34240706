import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

/** `$CHROMIUM`, or else the first Chromium or Chrome on the PATH. */
export const CHROMIUM =
  process.env.CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name)))
    .find((path) => existsSync(path));

export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
}

/** Starts `fss ui` on a free port. */
export async function startUi(dist: string, ...args: string[]) {
  const command = [join(dist, 'fss.js'), 'ui', '--no-open', '--port', '0', ...args];
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(child, 'close');
  const [printed] = await Promise.race([once(child.stdout, 'data'), ended]);
  const url = String(printed).trim();
  if (!url.startsWith('http://127.0.0.1:')) throw new Error(`fss ui gave ${url} for its address.`);
  const stop = async () => {
    child.kill();
    await ended;
  };
  return { url, stop };
}
