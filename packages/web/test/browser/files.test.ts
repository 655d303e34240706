import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratch, testBuild } from '../../../cli/test/support/cli.js';
import version1 from '../fixtures/browser-state-v1.json' with { type: 'json' };
import { eventually, serveDesigner, SHEET, TOUCHSTONE } from './designer.js';
import { CHROMIUM, startUi } from './launch.js';

describe.skipIf(!CHROMIUM)("the designer's files, links and storage", () => {
  const { linkTo, open, openOn, url } = serveDesigner();

  test('the page carries the licences of its own code, its worker and its fonts', () => {
    const notices = readFileSync(join(testBuild({ page: true }), 'web/licenses.md'), 'utf8');
    for (const name of ['preact', 'd3-scale-chromatic', 'fmin', '@fontsource-variable/inter'])
      expect(notices).toContain(`## ${name} `);
  });

  test('a link carries the design, and neither a link nor an example destroys work', async () => {
    const ui = await openOn(SHEET);
    await ui.type('Name', 'My own work');
    await ui.button('Link').click();
    const link = await ui.box('Link').inputValue();
    await ui.page.keyboard.press('Escape');

    const colleague = await open(link);
    expect(await colleague.title()).toBe('My own work');
    expect(await colleague.text()).toBe(await ui.text());

    await ui.page.goto(linkTo(SHEET.replace('One sheet', 'Theirs')));
    await eventually(ui.title).toBe('Theirs');
    await ui.button('Gallery').click();
    await ui.page.locator('.card', { hasText: /^Patch sheet of fixed period/ }).click();
    await eventually(ui.title).toBe('Patch sheet of fixed period');
    await ui.page.goto(link.slice(0, -20));
    await ui.page.getByText('This link is damaged').waitFor();
    await ui.page.reload();
    await ui.button('Gallery').click();
    await ui.button(/^My own work/).click();
    expect(await ui.text()).toBe(await colleague.text());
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

  test('the browser state of version 1 opens', async () => {
    const localStorage = Object.entries(version1).map(([name, value]) => ({ name, value }));
    const origins = [{ origin: new URL(url()).origin, localStorage }];
    const ui = await open(url(), { storageState: { cookies: [], origins } });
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
    const folder = scratch();
    const path = join(folder, 'served.yaml');
    const text = SHEET.replace(/mask:[^]*/, 'mask: { file: limits.csv }\n');
    writeFileSync(path, text);
    writeFileSync(
      join(folder, 'limits.csv'),
      'from (GHz);to (GHz);reflection max (dB)\n6;12,5;-8\n',
    );
    const served = await startUi(testBuild({ page: true }), path);
    const ui = await open(served.url);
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
