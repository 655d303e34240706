import type { BandMargin } from '@fss-stack/optimizer';
import { expect, test } from 'vitest';
import { renderReport, type Report } from '../../src/rendering/report.js';
import { AWKWARD_NAME, elements, polar, responseOf, STACK } from './plot/support.js';

const response = { ...responseOf([polar(-1), polar(-20)]), errorEstimate: 2.5e-4 };
const worst = {
  frequencyHz: 1.25e9,
  thetaDeg: 30,
  phiDeg: 0,
  polarization: 'TM',
  value: -16.5,
  limit: -15,
} as const;
const band: BandMargin = {
  fromHz: 1e9,
  toHz: 2e9,
  quantity: 'reflection',
  max: -15,
  unit: 'dB',
  margin: 1.5,
  met: true,
  worst,
};
const report: Report = {
  title: 'Window',
  command: 'fss check window.yaml',
  designFile: { name: 'window.yaml', text: 'layers: []\n' },
  stack: STACK,
  plot: { responses: [response], mask: [band] },
  verdict: { met: true, marginDb: 1.5, bands: [band] },
  warnings: [{ code: 'near', message: 'Sheets are close.' }],
};
const words = (changes: Partial<Report>) =>
  renderReport({ ...report, ...changes }).replace(/(<[^>]+>)+/g, '|');

test('the page holds all that a review needs', () => {
  const page = words({});
  for (const part of [
    'Mask met: margin +1.50 dB',
    'fullwave model, with an estimated error of 2.5e-4',
    '|1 to 2 GHz|Reflection ≤ −15 dB|−16.5 dB at 1.25 GHz, TM 30°|+1.50 dB|✓ met|',
    '|2|Slab|1 mm|RO4003C: ε 3.55, tan δ 0.0027|',
    '|3|Grid|period 5 mm, hole 3 mm, strip 2 mm, ratio 0.6, shift (0.5, 0) periods|',
    'Total thickness 1.5 mm',
    'Forbidden by the mask',
    'Cross-section of the stack',
    'Cells are seen from the exit side',
    'Sheets are close.',
    'fss check window.yaml',
    'layers: []',
  ]) {
    expect(page).toContain(part);
  }
});

test("the mask's error and the sweep's are told apart, and the sweep's warnings stand once", () => {
  const warnings = [...report.warnings, { code: 'not-converged', message: 'Not converged.' }];
  const plot = { responses: [{ ...response, errorEstimate: 8.4e-3, warnings }] };
  const page = words({ plot, maskErrorEstimate: 7.5e-4 });
  expect(page).toContain('7.5e-4 where the mask is judged and 8.4e-3 over the whole plotted sweep');
  expect(page).toContain('|Sheets are close.|Over the plotted sweep: Not converged.|');
  expect(words({ maskErrorEstimate: 0.03 })).toContain('unverified');
});

test('a miss never reads as a pass', () => {
  const narrow = { ...band, margin: -0.001, met: false };
  expect(words({ verdict: { met: false, marginDb: -0.001, bands: [narrow] } })).toContain(
    'Mask missed in 1 of 1 band: margin −0.00 dB',
  );
  const phase: BandMargin = { ...narrow, quantity: 'reflectionPhase', unit: 'deg' };
  expect(words({ verdict: { met: false, marginDb: 1.5, bands: [band, phase] } })).toContain(
    'Mask missed in 1 of 2 bands|',
  );
  expect(words({ verdict: { met: true, bands: [] } })).toContain('No mask to meet');
});

test('a cheap model is called unverified', () => {
  expect(words({ plot: { responses: [{ ...response, model: 'circuit' }] } })).toContain(
    'unverified',
  );
});

test('of very many bands, the tightest are listed', () => {
  const bands = Array.from({ length: 500 }, (_, i) => ({ ...band, margin: 500 - i }));
  const page = words({ verdict: { met: true, marginDb: 1, bands } });
  expect(page).toContain('|+1.00 dB|');
  expect(page).toContain('Another 440 bands');
});

test("users' text stays text, and the page refers to nothing outside", () => {
  const text = `${AWKWARD_NAME}</pre></title><script>x</script>`;
  const page = renderReport({
    ...report,
    title: text,
    command: text,
    generator: text,
    designFile: { name: text, text },
    warnings: [{ code: text, message: text }],
    facts: [[text, text]],
    tables: [{ title: text, note: text, columns: [text], rows: [[text]] }],
    charts: [{ title: text, x: { label: text }, panels: [{ y: { label: text }, series: [] }] }],
  });
  expect(page).not.toMatch(/<b>|<script/);
  expect(page.match(/<\/pre>/g)).toHaveLength(2);
  expect(page).toContain('<h1>=&lt;b&gt;R&amp;D&lt;/b&gt;');
  expect(elements(page, '\\w+').flatMap((element) => element.href ?? element.src ?? [])).toEqual([
    'data:,',
  ]);
  expect(/<style>(.*)<\/style>/s.exec(page)?.[1]).not.toMatch(/&|url\(|@import/);
});
