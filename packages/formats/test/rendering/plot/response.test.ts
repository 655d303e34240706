import type { Band } from '@fss-stack/optimizer';
import { describe, expect, test } from 'vitest';
import { curvesOf } from '../../../src/rendering/plot/curves.js';
import {
  plotResponse,
  responseChart,
  type ResponsePlot,
} from '../../../src/rendering/plot/response.js';
import { elements, polar, responseOf, texts } from './support.js';

const dip = responseOf([-1, -20, -10].map((decibels) => polar(decibels)));
const band: Band = { fromHz: 1.5e9, toHz: 2.5e9, quantity: 'reflection', max: [-15, -10] };
const panelsOf = (plot: Partial<ResponsePlot>) =>
  responseChart({ responses: [dip], ...plot }).panels;
const axesOf = (plot: Partial<ResponsePlot>) => panelsOf(plot).map((panel) => panel.y.label);

test("curves and limits lie where the axes' own labels say", () => {
  const svg = plotResponse({ responses: [dip], mask: [band], quantities: ['reflection'] });
  const label = (text: string) => elements(svg, 'text')[texts(svg).indexOf(text)];
  const at = (x: string, y: string) =>
    [Number(label(x).x), Number(label(y).y) - 4].map((v) => expect.closeTo(v, 1));
  const points = (d = '') =>
    [...d.matchAll(/[ML](\S+) ([^MLZ]+)/g)].map((m) => [Number(m[1]), Number(m[2])]);
  const paths = elements(svg, 'path');

  const curve = points(paths.findLast((path) => path.stroke === '#0072b2')?.d);
  expect(curve.slice(1)).toEqual([at('2', '−20'), at('3', '−10')]);
  const area = points(paths.findLast((path) => path.class === 'fss-area')?.d);
  expect(area[1][1]).toEqual(at('2', '−10')[1]);
  expect(area[0][1]).toEqual(at('2', '−15')[1]);
  expect((area[0][0] + area[1][0]) / 2).toEqual(at('2', '0')[0]);
  expect(area[2][1]).toBeLessThan(Number(label('0').y) - 4);
});

describe('panels', () => {
  test('follow the mask, or the caller', () => {
    expect(axesOf({ mask: [{ ...band, quantity: 'absorption' }] })).toEqual([
      'Reflection (dB)',
      'Transmission (dB)',
      'Absorption (%)',
    ]);
    const delayed = responseOf([polar(0)], { groupDelaySeconds: [2e-9] });
    const panels = panelsOf({
      responses: [delayed],
      quantities: ['groupDelay', 'absorption', 'transmission'],
    });
    expect(panels.map((panel) => panel.series[0].y[0])).toEqual([2, 25, expect.closeTo(-3)]);
  });

  test('leave out transmission on a ground plane, and refuse it by name', () => {
    const responses = [responseOf([polar(0)], { s21: [], s12: [], s22: [] })];
    expect(axesOf({ responses })).toEqual(['Reflection (dB)']);
    expect(() => axesOf({ responses, quantities: ['transmission'] })).toThrow(/ground plane/);
  });

  test('show a deep limit, and do not follow a null', () => {
    const responses = [responseOf([polar(0), [0, 0], polar(-5)])];
    expect(panelsOf({ responses })[0].y.min).toBe(-60);
    const { min } = panelsOf({ responses, mask: [{ ...band, max: -70 }] })[0].y;
    expect(min).toBeLessThan(-75);
    expect(min).toBeGreaterThan(-120);
  });

  test('hold data, its error and a spread, in rising frequency', () => {
    const trace = { label: 'VNA', frequenciesHz: [3e9, 1e9], values: [-30, -10] };
    const panels = panelsOf({
      measured: [{ ...trace, quantity: 'transmission' }],
      errors: { axisLabel: 'Error (dB)', traces: [trace] },
      spread: [
        {
          label: '95 %',
          quantity: 'reflection',
          frequenciesHz: [2e9, 1e9],
          low: [-4, -3],
          high: [-2, -1],
        },
      ],
    });
    expect(panels[0].areas).toMatchObject([{ x: [1, 2], low: [-3, -4], high: [-1, -2] }]);
    expect(panels[1].series[1]).toMatchObject({ label: 'VNA', x: [1, 3], y: [-10, -30] });
    expect(panels[2].series[0].color).toBe(panels[1].series[1].color);
  });

  test('shade the bands of a target curve as one region above and one below', () => {
    const mask = [1, 2, 3].map((n) => ({
      ...band,
      fromHz: n * 1e9,
      toHz: (n + 1) * 1e9,
      min: -9 - n,
      max: -n,
    }));
    expect(panelsOf({ mask })[0].areas).toMatchObject([
      { x: [1, 2, 2, 3, 3, 4], high: [-10, -10, -11, -11, -12, -12] },
      { x: [1, 2, 2, 3, 3, 4], low: [-1, -1, -2, -2, -3, -3] },
    ]);
  });

  test('refuse a curve of the wrong length', () => {
    const measured = [
      { label: '', quantity: 'reflection' as const, frequenciesHz: [1, 2], values: [1] },
    ];
    expect(() => panelsOf({ measured })).toThrow(/1 values for 2 frequencies/);
  });
});

describe('phase', () => {
  const turning = responseOf([150, 175, 200].map((degrees) => polar(0, degrees)));
  const phasePanel = (plot: Partial<ResponsePlot>) =>
    panelsOf({ responses: [turning], quantities: ['reflectionPhase'], ...plot })[0];

  test('leaves by one edge and returns by the other', () => {
    expect(phasePanel({}).series[0].y.map(Math.round)).toEqual([150, 175, 200, NaN, -185, -160]);
  });

  test('an arc through 180° stays whole, and all else is forbidden', () => {
    const { series, areas = [] } = phasePanel({
      mask: [{ ...band, quantity: 'reflectionPhase', min: 170, max: 190 }],
    });
    expect(series[0].y.map(Math.round)).toEqual([150, 175, 200]);
    const forbidden = (degrees: number) =>
      areas.some(({ low, high }) => low[0] < degrees && degrees < high[0]);
    expect([1, 165, 175, 185, 195, 359].map(forbidden)).toEqual([
      true,
      true,
      false,
      false,
      true,
      true,
    ]);
  });

  test('a spread through 180° shows at both edges', () => {
    const spread = [
      {
        label: '',
        quantity: 'reflectionPhase' as const,
        frequenciesHz: [1e9, 2e9],
        low: [170, -175],
        high: [178, -165],
      },
    ];
    expect(phasePanel({ spread }).areas?.[0]).toMatchObject({
      low: [170, 185, NaN, -190, -175, NaN],
      high: [178, 195, NaN, -182, -165, NaN],
    });
  });
});

describe('curves', () => {
  test('TE and TM are one curve only where they agree', () => {
    const oblique = { thetaDeg: 45, s21: [polar(-6)] };
    const response = responseOf(
      [polar(-9)],
      {},
      { polarization: 'TM' },
      { thetaDeg: 45 },
      { ...oblique, polarization: 'TM' },
    );
    expect(curvesOf([response]).map(({ label, color, dash }) => [label, color, dash])).toEqual([
      ['θ = 0°', 0, 0],
      ['θ = 45°, TE', 1, 0],
      ['θ = 45°, TM', 1, 1],
    ]);
    expect(texts(plotResponse({ responses: [{ ...response, model: 'circuit' }] }))).toContain(
      'Circuit (approximate):',
    );
  });

  test('models differ in dash as well as colour', () => {
    const curves = curvesOf([dip, { ...dip, model: 'circuit' }, { ...dip, model: 'quasistatic' }]);
    for (const key of ['label', 'color', 'dash'] as const)
      expect(new Set(curves.map((c) => c[key])).size).toBe(3);
  });

  test('a band for one polarisation says so', () => {
    const svg = plotResponse({
      responses: [dip],
      mask: [{ ...band, polarization: 'TM', thetaDeg: [30] }],
    });
    expect(texts(svg)).toContain('Forbidden for TM, θ = 30°');
  });

  test('a band for one hand has the colour of that curve alone', () => {
    const response = responseOf([polar(-3), polar(-4)], {}, { polarization: 'TM' });
    const mask: Band[] = [{ ...band, incoming: 45, into: 'RHCP' }];
    const [{ series, areas }] = panelsOf({ responses: [response], mask });
    const alike = series.filter(({ color }) => color === areas![0].color);
    expect(series.length).toBeGreaterThan(1);
    expect(alike.map(({ label }) => label)).toEqual(['Full-wave, slant 45° into RHCP']);
    expect(areas![0].label).toBe('Forbidden for slant 45° into RHCP');
  });

  test('azimuths at normal incidence are one curve, unless they differ by more than the error', () => {
    const labels = (s11: number) => {
      const turned = { phiDeg: 45, s11: [polar(s11)] };
      const TM = { polarization: 'TM' } as const;
      const waves = [{}, TM, turned, { ...turned, ...TM }, { thetaDeg: 30, phiDeg: 45 }];
      const response = { ...responseOf([polar(-3)], ...waves), errorEstimate: 1e-3 };
      return curvesOf([response]).map(({ origin }) => origin);
    };
    expect(labels(-3.001)).toEqual(['θ = 0°', 'θ = 30°, φ = 45°']);
    expect(labels(-4)).toHaveLength(3);
  });

  test('200,001 frequencies make a small file', () => {
    const long = responseOf(
      Array.from({ length: 200_001 }, (_, i) => polar(-10 + 9 * Math.sin(i))),
    );
    expect(plotResponse({ responses: [long] }).length).toBeLessThan(150_000);
  });
});
