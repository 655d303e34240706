import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { eventually, serveDesigner, SHEET } from './designer.js';
import { CHROMIUM } from './launch.js';

describe.skipIf(!CHROMIUM)('the cell in the designer', () => {
  const { open, openOn } = serveDesigner();

  test('from a blank page to a fitted loop and its Gerber file', async () => {
    const ui = await open();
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
    const start = `name: Double square loop

variables:
  D: 12 mm
  gap: 0.5 mm

layers:
  - metal:
      period: D
      thickness: 1 oz
      shapes:
        - loop: { side: D - gap, trace: 0.6 mm }
        - loop: { side: 7.5 mm, trace: 0.6 mm }
  - slab: { thickness: 0.508 mm, material: RO4003C }

sweep: { from: 1 GHz, to: 14 GHz, points: 131 }
`;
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
});
