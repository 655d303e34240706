import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDesign, requireDesign } from '@fss-stack/formats';
import { strFromU8, unzipSync } from 'fflate';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeLink } from '../../src/storage/work.js';
import version1 from '../fixtures/browser-state-v1.json' with { type: 'json' };
import { eventually, openDesigner } from './designer.js';
import { buildProduct, CHROMIUM, launchChromium, startUi } from './launch.js';

const SHEET = `name: One sheet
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
const TOUCHSTONE = '# GHz S DB R 50\n4 -20 0 -3 0 -30 0 -25 0\n24 -20 0 -3 0 -30 0 -25 0\n';

if (!CHROMIUM)
  console.warn('Skipped the browser tests: no Chromium is on the PATH or in $CHROMIUM.');

describe.skipIf(!CHROMIUM)('the designer in Chromium', () => {
  let dist: string;
  let browser: Browser;
  let server: Awaited<ReturnType<typeof startUi>>;

  beforeAll(async () => {
    dist = buildProduct();
    server = await startUi(dist);
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    if (dist) rmSync(dist, { recursive: true });
  });

  const linkTo = (text: string) =>
    server.url + writeLink({ fileName: 'sheet.yaml', text, files: {} });
  const openOn = (text: string) => openDesigner(browser, linkTo(text));

  test('the page carries the licences of its own code, its worker and its fonts', () => {
    const notices = readFileSync(join(dist, 'web/licenses.md'), 'utf8');
    for (const name of ['preact', 'd3-scale-chromatic', 'fmin', '@fontsource-variable/inter'])
      expect(notices).toContain(`## ${name} `);
  });

  test('slide, drag a limit, optimise, undo, reload and download: `fss check` agrees', async () => {
    const ui = await openDesigner(browser, server.url);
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
    writeFileSync(join(dist, name), bytes);
    const checked = spawnSync(process.execPath, ['fss.js', 'check', name, '--format', 'json'], {
      cwd: dist,
    });
    expect(checked.status).toBe(0);
    expect(JSON.parse(String(checked.stdout)).marginDb.toFixed(2)).toBe(margin.toFixed(2));
  });

  test('a link carries the design, and neither a link nor an example destroys work', async () => {
    const ui = await openOn(SHEET);
    await ui.type('Name', 'My own work');
    await ui.button('Link').click();
    const link = await ui.box('Link').inputValue();
    await ui.page.keyboard.press('Escape');

    const colleague = await openDesigner(browser, link);
    expect(await colleague.title()).toBe('My own work');
    expect(await colleague.text()).toBe(await ui.text());

    await ui.page.goto(linkTo(SHEET.replace('One sheet', 'Theirs')));
    await eventually(ui.title).toBe('Theirs');
    await ui.button('Gallery').click();
    await ui.page.locator('.card', { hasText: /^Radome wall/ }).click();
    await eventually(ui.title).toMatch(/radome/i);
    await ui.page.goto(link.slice(0, -20));
    await ui.page.getByText('This link is damaged').waitFor();
    await ui.page.reload();
    await ui.button('Gallery').click();
    await ui.button(/^My own work/).click();
    expect(await ui.text()).toBe(await colleague.text());
  });

  test('from a blank page to a fitted loop and its Gerber file', async () => {
    const ui = await openDesigner(browser, server.url);
    await ui.button('New').click();
    await ui.button('Choose a shape').click();
    expect(await ui.barriers()).toEqual([]);
    await ui.button('Loop').click();
    await eventually(ui.status).toMatch(/^fullwave · error/);

    // While the handle is held, the lowest order draws and the converged result follows.
    const statuses = await ui.watchStatus();
    const before = await ui.picture();
    await ui.pull(ui.handle('loop trace'), 0, -8);
    await eventually(statuses).toContain('coarse preview · fullwave follows');
    await eventually(ui.status).toMatch(/^fullwave/);
    expect(await ui.picture()).not.toBe(before);
    await ui.page.mouse.up();
    const trace = parseFloat(await ui.box('layer 1 loop trace').inputValue());
    expect(trace).toBeGreaterThan(0.5);
    expect(trace).toBeLessThan(1);

    await ui.button('Add band').click();
    await ui.page.getByLabel('Band 1 quantity').selectOption('transmission');
    await ui.type('Band 1 from', '9.5');
    await ui.type('Band 1 to', '10.5');
    await eventually(async () => (await ui.verdict()).met).toBe(false);
    // The period is freed and then replaced, which leaves a variable that nothing uses.
    await ui.button('Free layer 1 period').click();
    await ui.type('layer 1 period', '10');
    await ui.button('Free layer 1 loop side').click();
    await ui.page.getByText('Fits the free variable').waitFor();
    await ui.button('Optimise').click();
    await eventually(() => ui.page.getByTestId('run-outcome').innerText()).toMatch(/^Met/);
    expect((await ui.verdict()).met).toBe(true);
    const fitted = await ui.text();
    expect(fitted).toContain('D1: { min: 5 mm, max: 15 mm, value: 10 mm }');
    const side = Number(/side1: .*value: ([\d.]+) mm/.exec(fitted)![1]);

    await ui.page.locator('.surface').hover();
    await ui.page.getByTestId('currents').locator('.fss-arrows').waitFor();
    expect(await ui.caption()).toMatch(/^10\.\d GHz, TM at 0°\s+Z₀\|J\|/);
    expect(await ui.barriers()).toEqual([]);

    await ui.button('Download').click();
    await ui.type('Width', '10');
    await ui.type('Height', '10');
    const { bytes } = await ui.downloaded(() => ui.button('Artwork').click());
    const [, gerber] = Object.entries(unzipSync(bytes)).find(([file]) =>
      /metal.*\.gbr$/.test(file),
    )!;
    // A panel of one cell has the loop's four edges across x, in nanometres.
    const xs = [...strFromU8(gerber).matchAll(/X(-?\d+)(?=Y|D0)/g)].map(([, x]) => Number(x) / 1e6);
    const edges = [...new Set(xs)].sort((a, b) => a - b);
    const apart = edges.flatMap((from) => edges.map((to) => to - from));
    for (const length of [side, trace, side - 2 * trace]) {
      expect(apart).toContainEqual(expect.closeTo(length, 4));
    }
  });

  test('handles move, turn and size the shapes of a cell, through variables and short of a mistake', async () => {
    const start = readFileSync('examples/shapes/double-loop.yaml', 'utf8');
    const ui = await openOn(start);
    const drag = async (name: string, dx: number, dy: number) => {
      await ui.pull(ui.handle(name), dx, dy);
      await ui.page.mouse.up();
    };
    await eventually(ui.caption).toMatch(/loop × 2 · narrowest 0.5 mm/);
    const pixelsPerMm = (await ui.page.locator('.cell-border').boundingBox())!.width / 12;

    // The side is `D - gap`, and the period must stay. Its corner moves by half as much as it does.
    await drag('loop 1 side', -0.5 * pixelsPerMm, -0.5 * pixelsPerMm);
    const narrowed = await ui.text();
    expect(Number(/gap: ([\d.]+) mm/.exec(narrowed)![1])).toBeCloseTo(1.5, 1);
    expect(narrowed.replace(/gap: [\d.]+ mm/, 'gap: 0.5 mm')).toBe(start);

    await ui.pull(ui.handle('loop 2 trace'), 0, 8 * pixelsPerMm);
    await eventually(ui.caption).toMatch(/^loop 2 trace: 3\.7\d? mm/);
    await ui.page.keyboard.press('Escape');
    await ui.page.mouse.up();
    expect(await ui.text()).toBe(narrowed);

    await drag('loop 2 at', 0, -0.5 * pixelsPerMm);
    expect(await ui.box('layer 1 loop 2 at x').inputValue()).toBe('0 mm');
    expect(parseFloat(await ui.box('layer 1 loop 2 at y').inputValue())).toBeCloseTo(0.5, 1);
    await drag('loop 2 rotate', 0, -20);
    expect(parseFloat(await ui.box('layer 1 loop 2 rotate').inputValue())).toBeGreaterThan(4);
    for (let step = 0; step < 2; step++) await ui.button('Undo').click();
    expect(await ui.text()).toBe(narrowed);

    await ui.button('Remove loop 2').click();
    await ui.button('Shape').click();
    await ui.button('Circle').click();
    await ui.button('Cut circle 2 from the shapes before it').click();
    await ui.page.getByLabel('layer 1 lattice').selectOption('triangular');
    expect(await ui.text()).toMatch(
      /- circle: { diameter: 5.04 mm, cut: true }\s+lattice: triangular/,
    );
  });

  test('a DXF that is dropped on a blank page, or on a cell, becomes a shape and outlasts a reload', async () => {
    const ui = await openOn(SHEET);
    const drawing = readFileSync('examples/shapes/dumb-bell.dxf');
    await ui.button('New').click();
    await ui.button('Choose a shape').waitFor();
    await ui.drop({ 'bell.dxf': drawing });
    await eventually(ui.caption).toMatch(/bell.dxf · narrowest/);
    await ui.drop({ 'other.dxf': drawing }, '.cell-view');
    await ui.type('layer 1 dxf 2 rotate', '90');
    await ui.page.reload();
    await eventually(ui.caption).toMatch(/bell.dxf \+ other.dxf · narrowest/);
    await eventually(ui.status).toMatch(/^(coarse|fullwave)/);
  });

  test('a band takes a circular or slant wave and an axial ratio, and the plot shows them', async () => {
    const ui = await openOn(`exit: ground
layers:
  - slab: { thickness: 2 mm, permittivity: 3 }
mask:
  - { from: 8 GHz, to: 12 GHz, reflection: { max: -20 dB } }
`);
    const readout = async () => {
      await ui.page.locator('.surface').first().hover();
      return ui.page.locator('.readout').innerText();
    };
    expect((await ui.verdict()).margin).toBe(-20);
    // A ground plane sends all of one hand back as the other.
    await ui.button(/^Band 1 waves/).click();
    await ui.page.getByLabel('Band 1 polarisation').selectOption('RHCP');
    await eventually(async () => (await ui.verdict()).met).toBe(true);
    await eventually(readout).toMatch(
      /RHCP\s+RHCP into LHCP\s+Reflection \(dB\)\s+−\d{3}\.\d+\s+−?0\.00/,
    );
    await ui.page.getByLabel('Band 1 into').selectOption('LHCP');
    await eventually(async () => (await ui.verdict()).margin).toBe(-20);

    await ui.page.getByLabel('Band 1 quantity').selectOption('reflectionAxialRatio');
    await ui.type('Band 1 max', '1.5');
    await eventually(async () => (await ui.verdict()).margin).toBe(1.5);
    await eventually(readout).toMatch(/S11 axial ratio \(dB\)\s+0\.00/);
    await ui.page.getByRole('slider', { name: /Upper limit on reflection axial/ }).press('PageUp');
    await eventually(async () => (await ui.verdict()).margin).toBeGreaterThan(1.5);
    expect(await ui.barriers()).toEqual([]);

    await ui.page.getByLabel('Band 1 polarisation').selectOption('slant');
    await ui.type('Band 1 polarisation angle', '30');
    await eventually(async () => (await ui.verdict()).met).toBe(false);
    expect(await ui.text()).toMatch(
      /polarization: 30 deg, reflectionAxialRatio: { max: [\d.]+ dB } }/,
    );
  });

  test('a dropped Touchstone file is plotted, read out, and can become a layer', async () => {
    const ui = await openOn(SHEET);
    await ui.verdict();
    await ui.drop({ 'BENCH.S2P': Buffer.from(`\ufeff${TOUCHSTONE}`, 'utf16le'), 'photo.png': 'x' });
    await ui.page.getByText('photo.png was not opened').waitFor();
    await ui.type('Normalisation of BENCH.S2P', 'medium');
    await ui.page.locator('.surface').press('ArrowRight');
    const readout = () => ui.page.locator('.readout').innerText();
    await eventually(readout).toMatch(
      /BENCH.S2P\s+Reflection[^T]*−20.00\s+Transmission[^]*−3.00\s*$/,
    );

    await ui.button('Use as a layer').click();
    await eventually(() => ui.page.locator('.layer').count()).toBe(3);
    await ui.page.reload();
    await ui.verdict();
    expect(await ui.page.locator('.layer').last().innerText()).toContain('BENCH.S2P');
    expect(await ui.text()).toContain('normalization: medium');
  });

  test('the form and the text stay in step, and a mistake leaves the plot standing', async () => {
    const ui = await openOn(SHEET);
    const { page } = ui;
    await ui.button(/^2\s*Slab/).click();
    await ui.type('layer 2 thickness', '32 mils');
    await ui.button('Free layer 2 thickness').click();
    await ui.type('h2 value', '0,9 mm');
    await page.getByLabel('layer 2 material').selectOption('FR-4');
    await ui.button('Grid').click();
    await ui.button('Move up').click();
    await page.getByRole('button', { name: /^Line \d+/ }).waitFor();
    await ui.button('Remove layer').click();
    await ui.button('Fix r').click();
    const { margin } = await ui.verdict();

    await ui.tab('Text');
    const editor = ui.box('Design file');
    const text = await ui.text();
    expect(text).toContain("r: 0.8 # the patch's share");
    expect(text).toContain('# Printed on the front.');
    expect(text).toMatch(/slab: { thickness: h2, material: FR-4 }\nsweep/);
    expect(await editor.innerText()).toContain('value: 0.9 mm');

    await eventually(ui.status).toMatch(/^fullwave/);
    const good = await ui.picture();
    await editor.fill(text.replace('period', 'periood'));
    await eventually(() => page.locator('.cm-lintRange-error').allInnerTexts()).toContain(
      'periood',
    );
    expect(await ui.status()).toContain('last good design');
    expect(await ui.picture()).toBe(good);

    await editor.fill(text.replace('-8 dB', '-5 dB'));
    await eventually(() => ui.box('Band 1 max').inputValue()).toBe('-5 dB');
    await eventually(async () => (await ui.verdict()).margin).toBeCloseTo(margin + 3, 1);
  });

  test('the keyboard moves sliders and limits, and undoes', async () => {
    const ui = await openOn(SHEET);
    const slider = ui.page.getByRole('slider', { name: 'r', exact: true });
    await slider.press('ArrowRight');
    await slider.press('ArrowRight');
    await ui.page.getByRole('slider', { name: /Upper limit/ }).press('PageDown');
    expect(await ui.text()).toBe(
      SHEET.replace('value: 0.8', 'value: 0.802').replace('-8 dB', '-9 dB'),
    );
    await ui.page.keyboard.press('Control+z');
    expect(await ui.text()).toBe(SHEET.replace('value: 0.8', 'value: 0.802'));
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

  test('copper, a load, a model and a table go into the file, and come out in its artwork', async () => {
    const ui = await openOn(SHEET.replace('points: 101', 'points: 11'));
    const choose = (name: string, value: string) =>
      ui.page.getByRole('combobox', { name, exact: true }).selectOption(value);
    await ui.verdict();
    await ui.drop({ 'resin.csv': "f (GHz),eps',eps''\n1,3.1,0.02\n30,3,0.03\n" });
    await ui.button('Use as a material').click();
    await ui.button(/^2\s*Slab/).click();
    await ui.type(
      'layer 2 permittivity',
      '{ infinity: 3, debye: [{ delta: 1, frequency: 9 GHz }] }',
    );
    await ui.button(/^1\s*Patch/).click();
    await ui.button('Load').click();
    await ui.type('layer 1 load 1 resistance', '220');
    await ui.type('layer 1 thickness', '18');
    await choose('layer 1 fill', 'resin');
    await ui.page.locator('.unit-cell .fss-load').waitFor();
    expect(await ui.barriers()).toEqual([]);
    await ui.verdict();

    const readFile = () => Buffer.from("f (GHz),eps'\n1,3\n30,3\n");
    const stack = requireDesign(parseDesign(await ui.text(), { readFile })).build({ r: 0.8 });
    expect(stack.layers).toMatchObject([
      { thickness: 18e-6, fill: { material: 'resin' }, loads: [{ along: 'x', resistance: 220 }] },
      { permittivity: 3, dispersion: { debye: [{ delta: 1, frequencyHz: 9e9 }] } },
    ]);
    await ui.button('Download').click();
    const zip = unzipSync((await ui.downloaded(() => ui.button('Artwork').click())).bytes);
    // 50 rows of 50 patches, with a resistor between each two of a row.
    expect(strFromU8(zip['sheet-assembly.csv']).match(/^R\d+,/gm)).toHaveLength(50 * 49);
  });

  test('a name that looks like a script stays text, in the page and in every download', async () => {
    const name = '<script>alert(1)</script><img src=x onerror=alert(2)>';
    const ui = await openOn(SHEET.replace('One sheet', `"${name}"`));
    await ui.verdict();
    expect(await ui.title()).toBe(name);
    await ui.button('Gallery').click();
    await ui.page.getByRole('dialog').getByText(name).waitFor();
    await ui.button('Close').click();

    await ui.button('Download').click();
    const get = (title: string) => ui.downloaded(() => ui.button(title).click());
    for (const title of ['Report', 'SVG']) {
      const markup = String((await get(title)).bytes);
      expect(markup).toContain('&lt;script&gt;alert(1)');
      expect(markup).not.toMatch(/<script|<img/);
    }
    const touchstone = await get('Touchstone');
    expect(touchstone.name).toBe('sheet.s2p');
    expect(String(touchstone.bytes).match(/^\s*\d/gm)).toHaveLength(101);
    expect(String((await get('CSV')).bytes)).toMatch(/Hz/);
    expect(String((await get('openEMS')).bytes)).toContain('openEMS');
    const artwork = Object.entries(unzipSync((await get('Artwork')).bytes));
    const [, gerber] = artwork.find(([file]) => /patch.*\.gbr$/.test(file))!;
    expect(strFromU8(gerber)).toContain('%MOMM*%');
  });

  test.each(['light', 'dark'] as const)(
    'axe-core finds no serious barrier in any %s view',
    async (colorScheme) => {
      const ui = await openDesigner(
        browser,
        linkTo(`${SHEET}incidence: { theta: [0 deg, 30 deg] }\n`),
        { colorScheme },
      );
      await ui.verdict();
      const views = [
        () => ui.button(/^1\s*Patch/).click(),
        () => ui.tab('Yield').then(() => ui.drop({ 'bench.s2p': TOUCHSTONE })),
        async () => {
          await ui.tab('Angle map');
          await ui.page.locator('.color-key').waitFor();
          await ui.tab('Text');
          await ui.box('Design file').fill(SHEET.replace('2 mm', '2 kg'));
          await ui.page.locator('.cm-lintRange-error').waitFor();
        },
        () => ui.button('Gallery').click(),
        () =>
          ui
            .button('Close')
            .click()
            .then(() => ui.button('Download').click()),
      ];
      for (const show of views) {
        await show();
        expect(await ui.barriers()).toEqual([]);
      }
    },
  );

  test('the browser state of version 1 opens', async () => {
    const localStorage = Object.entries(version1).map(([name, value]) => ({ name, value }));
    const origins = [{ origin: new URL(server.url).origin, localStorage }];
    const ui = await openDesigner(browser, server.url, { storageState: { cookies: [], origins } });
    expect(await ui.title()).toBe('Kept design');
    // The reference solution has |S11| = 0.3106 at 8 GHz, which is 1.16 dB below the limit.
    expect((await ui.verdict()).margin).toBeCloseTo(1.16, 1);
    await eventually(() => ui.page.locator('.readout').innerText()).toContain('bench.s2p');
    expect(await ui.page.locator('html').getAttribute('data-theme')).toBe('dark');
    await ui.button('Gallery').click();
    await ui.button(/^Older design/).click();
    await eventually(ui.status).toMatch(/^fullwave/);
  });

  test('`fss ui FILE` opens the file with its mask table, and never writes to it', async () => {
    const path = join(dist, 'served.yaml');
    const text = SHEET.replace(/mask:[^]*/, 'mask: { file: limits.csv }\n');
    writeFileSync(path, text);
    writeFileSync(join(dist, 'limits.csv'), 'from (GHz);to (GHz);reflection max (dB)\n6;12,5;-8\n');
    const served = await startUi(dist, path);
    const ui = await openDesigner(browser, served.url);
    onTestFinished(served.stop);
    const fromTable = await ui.verdict();
    expect(await ui.page.locator('.mask-table').innerText()).toContain('12.5 GHz');
    await ui.button('Copy into the design').click();
    expect(await ui.box('Band 1 to').inputValue()).toBe('12.5 GHz');
    expect(await ui.verdict()).toEqual(fromTable);

    await ui.type('Name', 'Edited in the page');
    await ui.page.reload();
    expect(await ui.title()).toBe('Edited in the page');
    expect(readFileSync(path, 'utf8')).toBe(text);

    writeFileSync(path, text.replace('One sheet', 'Edited on disk'));
    await ui.page.reload();
    expect(await ui.title()).toBe('Edited on disk');
  });
});
