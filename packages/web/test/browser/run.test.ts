import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fss, scratch } from '../../../cli/test/support/cli.js';
import { eventually, serveDesigner, SHEET } from './designer.js';
import { CHROMIUM } from './launch.js';

describe.skipIf(!CHROMIUM)('searches and yields in the designer', () => {
  const { open, openOn } = serveDesigner();

  test('slide, drag a limit, optimise, undo, reload and download: `fss check` agrees', async () => {
    const ui = await open();
    const { page } = ui;
    expect((await ui.verdict()).met).toBe(true);
    const example = await ui.text();

    // While the slider is held, the cheap model draws and fullwave follows.
    const before = await ui.picture();
    const statuses = await ui.watchStatus();
    await ui.pull(page.locator('input[type=range]').first(), -45, 0);
    await eventually(ui.picture).not.toBe(before);
    await eventually(ui.status).toMatch(/^fullwave/);
    expect(await statuses()).toContain('circuit preview · fullwave follows');
    await page.mouse.up();
    await eventually(async () => (await ui.verdict()).met).toBe(false);

    const limit = page.getByRole('slider', { name: /Upper limit on reflection/ }).first();
    const level = async () => Number(await limit.getAttribute('aria-valuenow'));
    const tighter = await level();
    await ui.pull(limit, 0, -8);
    await page.mouse.up();
    expect(await level()).toBeGreaterThan(tighter);
    const spoilt = await ui.text();
    expect(spoilt).toContain(`max: ${await level()} dB`);

    await ui.button('Optimise').click();
    await eventually(() => page.getByTestId('run-outcome').innerText()).toMatch(/^Met/);
    const fitted = await ui.text();
    expect(fitted.match(/#.*/g)).toEqual(example.match(/#.*/g));

    await ui.button('Undo').click();
    expect(await ui.text()).toBe(spoilt);
    await page.keyboard.press('Control+Shift+z');
    await page.reload();
    const { met, margin } = await ui.verdict();
    expect(met).toBe(true);

    await ui.button('Download').click();
    const { name, bytes } = await ui.downloaded(() => ui.button('Design').click());
    expect(String(bytes)).toBe(fitted);
    const cwd = scratch({ [name]: bytes });
    const checked = fss(['check', name, '--format', 'json'], { cwd });
    expect(checked.code).toBe(0);
    expect(checked.json().marginDb.toFixed(2)).toBe(margin.toFixed(2));
  });

  test('a stopped search keeps its best design', async () => {
    const start = readFileSync('fixtures/masks/lowpass-8.yaml', 'utf8');
    const ui = await openOn(start);
    await ui.button('Optimise').click();
    await ui.page.getByText('Best so far', { exact: false }).first().waitFor();
    await ui.button('Stop').click();
    await ui.page.getByText('Stopped early').waitFor();
    expect(start).not.toContain('value:');
    expect(await ui.text()).toContain('value:');
  });

  test('a search that is stopped within a long solve keeps its design, unverified', async () => {
    const ui = await openOn(readFileSync('fixtures/slow/thin-films.yaml', 'utf8'));
    await ui.button('Optimise').click();
    await ui.page.getByText('Best so far', { exact: false }).first().waitFor();
    await ui.button('Stop').click();
    await ui.page.getByText('It is not verified').waitFor();
    expect(await ui.text()).toContain('value:');
  });

  test('synthesis finds a stack for the mask, and its yield is estimated', async () => {
    const ui = await openOn(
      SHEET.replace('reflection: { max: -8 dB }', 'transmission: { max: -12 dB }')
        .replace('mask:', 'fabrication: { minFeature: 0.1 mm }\nmask:')
        .replace('ratio: r', 'ratio: r, thickness: 18 um')
        .replace('RO4003C', 'RO4003C, permittivityZ: 3.4'),
    );
    const outcome = () => ui.page.getByTestId('run-outcome').innerText();
    await ui.verdict();
    await ui.tab('Synthesise');
    await ui.button('Start from this mask').click();
    await ui.type('Most sheets', '1');
    expect(await ui.text()).toContain('permittivityZ: 3.4');
    await ui.button('Synthesise').click();
    await eventually(outcome).toMatch(/^Met/);
    expect((await ui.verdict()).met).toBe(true);
    expect(await ui.text()).toMatch(/(patch|grid|metal|slots):[^]*thickness: 18 [uµ]m/);

    await ui.tab('Yield');
    await ui.type('Etch ±', '1');
    await ui.type('Register ±', '20');
    await ui.type('Samples', '50');
    await ui.button('Estimate yield').click();
    await eventually(outcome).toMatch(/^100.0 %[^]*50 samples on fullwave/);
  });
});
