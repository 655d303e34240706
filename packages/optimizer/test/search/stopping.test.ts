import { Interrupted, pollInterrupt, type Model } from '@fss-stack/core';
import { inSlices, LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { models } from '@fss-stack/fullwave';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { analyzeTolerance, fitToData, judge, optimize, synthesize } from '../../src/index.js';
import type { Trace } from '../../src/index.js';
import { stopClock } from '../support/clock.js';
import { band, requiring, thinBandpass } from '../support/designs.js';
import { loop, metal, MM } from '../support/shapes.js';

const { circuit, fullwave } = models;
const VALUES = { D: 6 * MM, w: 0.9, s: 0.8 };

/** A solve that never ends, on a clock that only it moves. */
function endless(): never {
  for (;;) {
    vi.setSystemTime(Date.now() + 10);
    pollInterrupt();
  }
}

/** A solver whose lowest order is the circuit model, or is endless as all its other orders are. */
function slowModel(hasLowestOrder = false): Model {
  stopClock();
  const sampler: Model['sampler'] = (stack, scope) =>
    hasLowestOrder && scope.tolerance! >= LOWEST_ORDER_TOLERANCE
      ? circuit.sampler(stack, scope)
      : endless();
  const near: Model['near'] = (_, scope) => (stack) => sampler(stack, scope);
  return { ...fullwave, solve: endless, sampler, near };
}

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a time limit that the solver would overrun', () => {
  const timeLimitSeconds = 10;

  test.each([
    [false, 'circuit'],
    [true, 'fullwave'],
  ])('leaves the best design unverified (lowest order: %s)', async (hasLowestOrder, model) => {
    const options = { models: { circuit, fullwave: slowModel(hasLowestOrder) }, timeLimitSeconds };
    const result = await optimize(thinBandpass, options);
    expect(result).toMatchObject({ stopped: 'time-limit', verified: false, model });
    expect(codesOf(result)).toContain('not-verified');
    expect(result.seconds).toBeLessThan(timeLimitSeconds + 0.1);
    expect(result.marginDb).toBe(judge(result.stack, thinBandpass, circuit).marginDb);
    const best = await optimize(thinBandpass, { models, model: 'circuit' });
    expect(result.marginDb).toBeCloseTo(best.marginDb!, 1);
  });

  test('leaves shapes, which no closed form takes, without a verdict', async () => {
    const design = {
      ...requiring(band(9, 11, 'transmission', { max: -10 })),
      variables: [{ name: 'side', min: 5 * MM, max: 7 * MM, value: 6 * MM }],
      build: ({ side }) => ({
        ...thinBandpass.build(VALUES),
        layers: [metal(8 * MM, loop(side, MM))],
      }),
    };
    const result = await optimize(design, { models: { fullwave: slowModel() }, timeLimitSeconds });
    expect(result).toMatchObject({ verified: false, met: false, bands: [] });
    expect(result.variables.side).toBeCloseTo(6 * MM, 9);
  });

  test('ends a synthesis with the stack of the circuit model', async () => {
    const problem = {
      ...requiring(band(2, 3, 'transmission', { max: -15 })),
      ...{ incident: { permittivity: 1 }, exit: { permittivity: 1 }, minMarginDb: 1 },
      sheets: ['grid'] as const,
      maxSheets: 1,
      slabs: [{ permittivity: 2, thickness: { values: [MM] } }],
    };
    const options = { models: { circuit, fullwave: slowModel() }, timeLimitSeconds };
    const result = await synthesize(problem, options);
    expect(result).toMatchObject({ verified: false, model: 'circuit', met: true, sheets: 1 });
    expect(result.marginDb).toBeCloseTo(judge(result.stack, problem, circuit).marginDb!, 9);
    expect(result.seconds).toBeLessThan(timeLimitSeconds + 0.3);
  });

  test('ends a yield with no samples', async () => {
    const design = { ...thinBandpass, tolerances: { etch: { absolute: 1e-5 } } };
    const result = await analyzeTolerance(design, VALUES, { model: slowModel(), timeLimitSeconds });
    expect(result).toMatchObject({ stopped: 'time-limit', verified: false, yield: { samples: 0 } });
  });

  test('leaves a fit to its explorer, and has no result without one', async () => {
    const frequenciesHz = [4e9, 7e9, 10e9, 13e9];
    const [{ s21 }] = circuit.solve(thinBandpass.build(VALUES), frequenciesHz).results;
    const magnitude = s21.map((value) => Math.hypot(...value));
    const data: Trace[] = [{ parameter: 's21', thetaDeg: 0, frequenciesHz, magnitude }];
    const design = {
      variables: [{ name: 'w', min: 0.5, max: 0.95 }],
      build: ({ w }) => thinBandpass.build({ ...VALUES, w }),
    };
    const options = { model: slowModel(), timeLimitSeconds };
    const fit = await fitToData(design, data, { ...options, explorer: circuit });
    expect(fit).toMatchObject({ stopped: 'time-limit', verified: false });
    expect(fit.variables.w).toBeCloseTo(VALUES.w, 4);
    await expect(fitToData(design, data, options)).rejects.toThrow(Interrupted);
  });
});

test('an executor that never answers is given up at the time limit', async () => {
  const executor = { concurrency: 2, run: () => new Promise(() => undefined) };
  const options = { models, model: 'circuit', executor, timeLimitSeconds: 0.05 } as const;
  expect((await optimize(thinBandpass, options)).stopped).toBe('time-limit');
});

describe('on a clock that makes every solve a long one', () => {
  function hurryClock() {
    let now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 200));
    onTestFinished(() => clock.mockRestore());
  }
  const fixed = { ...thinBandpass, variables: [], build: () => thinBandpass.build(VALUES) };

  test('an abort from the event loop is heard within the one solve of a verdict', async () => {
    const controller = new AbortController();
    const sampler: Model['sampler'] = (stack, scope) => {
      setImmediate(() => controller.abort());
      return fullwave.sampler(stack, scope);
    };
    hurryClock();
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 3));
    onTestFinished(() => clock.mockRestore());
    const options = { models: { fullwave: { ...fullwave, sampler } }, signal: controller.signal };
    expect(await optimize(fixed, options)).toMatchObject({ stopped: 'aborted', verified: false });
  });

  test('pauses change no result', async () => {
    const design = { ...thinBandpass, mask: thinBandpass.mask.slice(1) };
    const plain = await optimize(design, { models });
    hurryClock();
    const scope = { incidence: design.incidences[0], bandsHz: [[9e9, 16e9]] } as const;
    expect([...inSlices(() => fullwave.sampler(plain.stack, scope))].length).toBeGreaterThan(1);
    expect({ ...(await optimize(design, { models })), seconds: 0 }).toEqual({
      ...plain,
      seconds: 0,
    });
  });
});
