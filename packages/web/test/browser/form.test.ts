import { parseDesign, requireDesign } from '@fss-stack/formats';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { eventually, serveDesigner, SHEET, TOUCHSTONE } from './designer.js';
import { CHROMIUM } from './launch.js';

describe.skipIf(!CHROMIUM)('the form and the mask in the designer', () => {
  const { linkTo, open, openOn } = serveDesigner();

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

  test.each(['light', 'dark'] as const)(
    'axe-core finds no serious barrier in any %s view',
    async (colorScheme) => {
      const ui = await open(linkTo(`${SHEET}incidence: { theta: [0 deg, 30 deg] }\n`), {
        colorScheme,
      });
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
});
