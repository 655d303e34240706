// The designer in Chromium: how soon a slider redraws, and whether a search blocks the page.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { CHROMIUM, launchChromium, startUi } from '../packages/web/test/browser/launch.js';
import { hardware, printTable, verdict } from './harness/index.js';

const FRAME_MILLISECONDS = 16;
const BLOCKING_MILLISECONDS = 100;
const MOVES = 200;
const WARM_UP_MOVES = 40;

/** Milliseconds from each input event until the worker has answered and the plot has been redrawn. */
function timeSlider(page: Page): Promise<number[]> {
  return page
    .getByRole('slider')
    .first()
    .evaluate(async (slider: HTMLInputElement, moves) => {
      const times: number[] = [];
      const start = slider.valueAsNumber;
      for (let move = 1; move <= moves; move++) {
        await new Promise(requestAnimationFrame);
        const began = performance.now();
        slider.valueAsNumber = start - 1 - (move % 30);
        slider.dispatchEvent(new Event('input', { bubbles: true }));
        await new Promise((resolve) => addEventListener('drawn', resolve, { once: true }));
        // The drawings and the margins change with the plot, so their layout counts too.
        document.body.getBoundingClientRect();
        times.push(performance.now() - began);
      }
      slider.dispatchEvent(new Event('change', { bubbles: true }));
      return times;
    }, WARM_UP_MOVES + MOVES);
}

/** The longest task on the page's thread during a search. The browser reports those over 50 ms. */
async function longestTask(page: Page): Promise<number> {
  const durations = await page.evaluateHandle(() => {
    const seen: number[] = [];
    new PerformanceObserver((list) =>
      seen.push(...list.getEntries().map((task) => task.duration)),
    ).observe({
      type: 'longtask',
    });
    return seen;
  });
  await page.locator('.run-action button').click();
  await page.locator('[data-testid=run-outcome] strong').waitFor({ timeout: 300_000 });
  await page.locator('.model-status.exact').waitFor();
  return Math.max(0, ...(await durations.jsonValue()));
}

if (!CHROMIUM) {
  console.log('Skipped: no Chromium is on the PATH or in $CHROMIUM.');
} else {
  const dist = mkdtempSync(join(tmpdir(), 'fss-web-'));
  execFileSync(process.execPath, ['scripts/build.js', '--outdir', dist, '--quick', '--web']);
  const server = await startUi(dist, 'examples/seven-sheet-filter.yaml');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.goto(server.url);
    await page.locator('.model-status.exact').waitFor();
    const times = (await timeSlider(page)).slice(WARM_UP_MOVES).sort((a, b) => a - b);
    const longest = await longestTask(page);
    const redraw = (name: string, share: number): string[] => {
      const time = times[Math.floor(share * times.length)];
      const met = verdict(time <= FRAME_MILLISECONDS);
      return [
        `Slider to redraw, ${name}`,
        `${time.toFixed(1)} ms`,
        `${FRAME_MILLISECONDS} ms: ${met}`,
      ];
    };
    printTable(
      ['Seven-sheet filter', 'Time', 'Target'],
      [
        redraw('median', 0.5),
        redraw('95th percentile', 0.95),
        [
          'Longest task during a search',
          longest === 0 ? 'under 50 ms' : `${longest} ms`,
          `${BLOCKING_MILLISECONDS} ms: ${verdict(longest < BLOCKING_MILLISECONDS)}`,
        ],
      ],
    );
    console.log(`\n${hardware()}, Chromium ${browser.version()} without a GPU`);
  } finally {
    await browser.close();
    await server.stop();
    rmSync(dist, { recursive: true });
  }
}
