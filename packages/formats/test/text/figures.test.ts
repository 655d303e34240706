import { expect, it } from 'vitest';
import { marginText, percentFigure } from '../../src/text/figures.js';

it('never rounds a yield to all or none', () => {
  const figures = [0, 0.0004, 0.873, 0.9996, 1].map(percentFigure);
  expect(figures).toEqual(['0.0', '0.0400', '87.3', '99.9600', '100.0']);
});

it('never shows a narrow miss as a pass', () => {
  expect([-0.001, 0].map((margin) => marginText(margin, 'dB'))).toEqual(['−0.00 dB', '+0.00 dB']);
});
