import { SAMPLE } from '@fss-stack/core';
import { expect, it } from 'vitest';
import { isNear, thinnedSweep } from '../../src/tolerance/thinned-sweep.js';

const allowed = { share: 1e-3, least: 1e-5 };
const frequencies = Float64Array.from({ length: 401 }, (_, i) => 2 + 0.04 * i);

/** A resonator with a Q of 30, which counts the frequencies that it is asked for. */
function resonator(centre: number) {
  const sampler = (asked: Float64Array, te: Float64Array, tm: Float64Array) => {
    sampler.asked = asked.length;
    asked.forEach((frequency, i) => {
      const x = 30 * (frequency / centre - centre / frequency);
      te.set([1 / (1 + x * x), -x / (1 + x * x)], i * SAMPLE.stride + SAMPLE.s21);
    });
    tm.set(te);
  };
  sampler.asked = 0;
  return sampler;
}

function waveOf(sampler, at = frequencies) {
  const [te, tm] = [0, 1].map(() => new Float64Array(at.length * SAMPLE.stride));
  sampler(at, te, tm);
  return tm;
}

it('follows a resonance between those of its tests, from a third of the frequencies', () => {
  const tests = [9.8, 10, 10.2].map((centre) => waveOf(resonator(centre)));
  const sampler = resonator(10.07);
  const wave = waveOf(thinnedSweep(frequencies, tests, allowed)(sampler));
  expect(sampler.asked).toBeLessThan(frequencies.length / 3);
  const truth = waveOf(sampler);
  expect(frequencies.filter((_, i) => !isNear(wave, truth, i, allowed))).toHaveLength(0);
});

it.each([[[10]], [[9, 10, 11]], [[9, 10, 10, 11]]])('solves each of %j', (list) => {
  const at = Float64Array.from(list);
  const truth = waveOf(resonator(10.1), at);
  expect(waveOf(thinnedSweep(at, [truth], allowed)(resonator(10.1)), at)).toEqual(truth);
});
