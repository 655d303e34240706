import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Browser, BrowserContextOptions, Locator } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { testBuild } from '../../../cli/test/support/cli.js';
import { writeLink } from '../../src/storage/work.js';
import { launchChromium, startUi } from './launch.js';

export const SHEET = `name: One sheet
variables:
  r: { min: 0.2, max: 0.9, value: 0.8 } # the patch's share
layers:
  # Printed on the front.
  - patch: { period: 2 mm, ratio: r }
  - slab: { thickness: 0.508 mm, material: RO4003C }
sweep: { from: 4 GHz, to: 24 GHz, points: 101 }
mask:
  - { from: 6 GHz, to: 12 GHz, reflection: { max: -8 dB } }
`;

// S21 and S12 differ, so that a swap shows.
export const TOUCHSTONE = '# GHz S DB R 50\n4 -20 0 -3 0 -30 0 -25 0\n24 -20 0 -3 0 -30 0 -25 0\n';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export const eventually = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 60_000 });

/** Serves the page and runs a browser, for the tests of one suite. */
export function serveDesigner() {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof startUi>>;
  beforeAll(async () => {
    server = await startUi(testBuild({ page: true }));
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
  });
  const url = () => server.url;
  const open = (address = url(), options?: BrowserContextOptions) =>
    openDesigner(browser, address, options);
  const linkTo = (text: string) => url() + writeLink({ fileName: 'sheet.yaml', text, files: {} });
  return { url, open, linkTo, openOn: (text: string) => open(linkTo(text)) };
}

/**
 * Opens the page in a browser profile of its own. When the test ends, it fails if the page logged
 * an error or asked any other host for anything.
 */
async function openDesigner(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  context.setDefaultTimeout(60_000);
  const faults: string[] = [];
  context.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
  context.on('weberror', (thrown) => faults.push(String(thrown.error())));
  context.on('dialog', (dialog) => void (faults.push(dialog.message()), dialog.dismiss()));
  context.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);

  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
  const box = (name: string) => page.getByRole('textbox', { name, exact: true });
  const tab = (name: string | RegExp) => page.getByRole('tab', { name, exact: true }).click();
  const status = () => page.getByTestId('model-status').innerText();

  /** Clicks or presses something that downloads a file, and reads the file. */
  async function downloaded(act: () => Promise<void>) {
    const [download] = await Promise.all([page.waitForEvent('download'), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  return {
    page,
    context,
    button,
    box,
    tab,
    status,
    downloaded,
    title: () => page.getByRole('heading', { level: 1 }).innerText(),
    picture: () =>
      page
        .locator('.panel canvas')
        .first()
        .evaluate((canvas: any) => canvas.toDataURL()),
    text: async () => String((await downloaded(() => page.keyboard.press('Control+s'))).bytes),

    handle: (name: string) => page.locator(`[data-handle="${name}"]`),
    caption: () => page.locator('.cell-caption').innerText(),

    /** Gives a function that lists all that the plot's label has said since. */
    async watchStatus() {
      await page.getByTestId('model-status').evaluate((status) => {
        const seen = ((globalThis as any).seen = new Set());
        const watch = { subtree: true, characterData: true, childList: true };
        new MutationObserver(() => seen.add(status.textContent)).observe(status, watch);
      });
      return () => page.evaluate(() => [...(globalThis as any).seen]);
    },

    /** Waits for the full-wave verdict, and gives it. */
    async verdict() {
      const shown = page.getByTestId('verdict');
      let words = '';
      await eventually(async () => (words = await shown.innerText())).toMatch(/^fullwave/);
      const margin = Number(/([+−][\d.]+) dB/.exec(words)?.[1].replace('−', '-'));
      return { met: words.includes('Mask met'), margin };
    },

    async type(name: string, words: string) {
      await box(name).fill(words);
      await box(name).press('Enter');
    },

    /** Presses the middle of something and moves the pointer, leaving the button down. */
    async pull(target: Locator, dx: number, dy: number) {
      const { x, y, width, height } = (await target.boundingBox())!;
      await page.mouse.move(x + width / 2, y + height / 2);
      await page.mouse.down();
      await page.mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 3 });
    },

    async drop(files: Record<string, string | Uint8Array>, target = 'main') {
      const list = Object.entries(files).map(
        ([name, content]) => [name, [...Buffer.from(content)]] as const,
      );
      await page.locator('main').waitFor();
      const dataTransfer = await page.evaluateHandle((list) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of list)
          transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      }, list);
      await page.dispatchEvent(target, 'drop', { dataTransfer });
    },

    /** What axe-core finds serious or critical. */
    async barriers() {
      await page.evaluate(`globalThis.axe ?? (() => { ${AXE} })(), 0`);
      const { violations } = await page.evaluate(() =>
        (globalThis as any).axe.run({ resultTypes: ['violations'] }),
      );
      return violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) =>
          nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
        );
    },
  };
}
