import { readdirSync, readFileSync } from 'node:fs';
import { etched, isSheet, SPEED_OF_LIGHT, stackProblems, VACUUM_IMPEDANCE } from '@fss-stack/core';
import type { Layer, Load, Sheet, Stack } from '@fss-stack/core';
import { commonSymmetry, withLoadsAs } from '@fss-stack/core/internal';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { fullwave, sheetFields, solveFullwave } from '../src/index.js';
import { GroupSystem } from '../src/shapes/group-system.js';
import { errorOf, lossOverWheelers, stackOf } from './support/references.js';
import { metal, mm, randomShapedCases, slots } from './support/shapes.js';
import {
  at,
  crossOf,
  difference,
  GHZ,
  gigahertz,
  grid,
  inAir,
  largestDistance,
  MM,
  patch,
  power,
  slab,
} from './support/stacks.js';

const HARDWARE = 'fixtures/hardware';
const OUNCE = 35e-6;
const COPPER = 5.8e7;

const rectangle = (x: number, y: number, more = {}) =>
  ({ kind: 'rectangle', size: mm(x, y), ...more }) as const;

describe('real boards', () => {
  const names = readdirSync(HARDWARE).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
  it.each(names)('%s agrees with its reference', (name) => {
    const reference = JSON.parse(readFileSync(`${HARDWARE}/${name}.json`, 'utf8'));
    const stack = stackOf(readFileSync(`${HARDWARE}/${name}.yaml`, 'utf8'));
    expect(errorOf(stack, reference)).toBeLessThan(1e-3 + reference.uncertainty);
  });

  it('conserve power and are reciprocal, whatever their shapes and thicknesses', () => {
    const choices = { maxSheets: 2, lossy: false, ground: false, thinnest: 0.3 };
    const cases = randomShapedCases({ ...choices, skewShare: 0.7, highest: 0.4, points: 1 }, 0);
    const thicknesses = fc.constantFrom(OUNCE, 0.6 * MM, 2 * MM);
    const property = fc.property(cases, thicknesses, (given, thickness) => {
      const fill = { permittivity: 2, permeability: 1.3 };
      const layers = given.stack.layers.map((layer) =>
        isSheet(layer) ? { ...layer, thickness, fill } : layer,
      );
      expectLosslessAndReciprocal(inAir(...layers), given.frequenciesHz[0], given.incidence);
    });
    fc.assert(property, { seed: 5, numRuns: 8, endOnFailure: true });
  });
});

/** The invariants hold at every order, so they are checked at the lowest. */
function expectLosslessAndReciprocal(
  stack: Stack,
  hz: number,
  incidence: { thetaDeg: number; phiDeg: number },
) {
  const [forth, back] = [0, 180].map((turn) => {
    const turned = { ...incidence, phiDeg: incidence.phiDeg + turn };
    const [TE, TM, crossTE, crossTM] = [0, 1, 2, 3].map(() => new Float64Array(9));
    const scope = { incidence: turned, bandsHz: [[hz, hz]] as const, tolerance: 1 };
    fullwave.sampler(stack, scope)(Float64Array.of(hz), TE, TM, { TE: crossTE, TM: crossTM });
    return { TE, TM, crossTE, crossTM };
  });
  for (const [own, cross] of [
    [forth.TE, forth.crossTE],
    [forth.TM, forth.crossTM],
  ]) {
    const kept = [...own.slice(0, 4), ...cross.slice(0, 4)].reduce((sum, x) => sum + x * x, 0);
    expect(kept + cross[8]).toBeCloseTo(1, 6);
  }
  for (const part of [0, 1]) {
    expect(forth.TE[2 + part]).toBeCloseTo(back.TE[4 + part], 4);
    expect(forth.crossTE[2 + part]).toBeCloseTo(back.crossTM[4 + part], 4);
  }
}

describe('thick metal', () => {
  const hz = gigahertz(4, 16, 3);

  it.each([
    ['patch', patch(5, 0.9)],
    ['grid', grid(5, 0.9)],
    ['slot', slots(10, [rectangle(1, 8)])],
  ])('tends to the thin %s as its thickness vanishes', (_, sheet) => {
    const solve = (thickness: number) =>
      fullwave.solve(inAir({ ...sheet, thickness }, slab(0.5, 3.5)), hz, at(30, 0));
    const [thick, thin, thinnest] = [20e-6, 2e-6, 1e-8].map((t) => difference(solve(t), solve(0)));
    expect(thick).toBeGreaterThan(5e-3);
    expect(thin).toBeLessThan(thick / 3);
    expect(thinnest).toBeLessThan(1e-3);
  });

  it('is the same as a network and as a plate, within the error that the network states', () => {
    const stack = inAir(grid(5, 0.9, { thickness: OUNCE }), slab(0.5, 3.5));
    const [network, exact] = (['network', 'exact'] as const).map((foil) =>
      solveFullwave(stack, hz, at(0), { foil }),
    );
    expect(difference(network, exact)).toBeLessThan(network.errorEstimate!);
    expect(network.errorEstimate).toBeLessThan(0.015);
    expect(difference(fullwave.solve(stack, hz), exact)).toBe(0);
  });

  it.each([
    ['grid', grid(3, 0.96)],
    ['patch', patch(3, 0.9)],
  ])('has a %s of foil within 5e-5 at order 7, with its rims corrected', (_, sheet) => {
    const stack = inAir({ ...sheet, thickness: OUNCE }, slab(1, 2.2));
    const [low, high] = [7, 12].map((minOrder) =>
      solveFullwave(stack, [16 * GHZ], at(0), { foil: 'exact', tolerance: 1, minOrder }),
    );
    expect(difference(low, high)).toBeGreaterThan(0);
    expect(difference(low, high)).toBeLessThan(5e-5);
  });

  it.each([
    ['square', rectangle(4, 4), Math.PI / (4 * MM)],
    ['round', { kind: 'circle', diameter: 4 * MM } as const, 1.84118 / (2 * MM)],
  ])('lets a deep %s hole decay as its lowest mode', (_, hole, cutOff) => {
    const s21 = (depthMm: number) => {
      const plate = slots(6, [hole], { thickness: depthMm * MM, fill: { permittivity: 2 } });
      return power(fullwave.solve(inAir(plate), [12 * GHZ]).results[0].s21[0]);
    };
    const k0 = (2 * Math.PI * 12 * GHZ) / SPEED_OF_LIGHT;
    const decay = Math.log(s21(6) / s21(9)) / (2 * 3 * MM);
    expect(decay / Math.sqrt(cutOff ** 2 - 2 * k0 ** 2)).toBeCloseTo(1, 2);
  });

  it('passes a wave whole between plates that are half a wave deep', () => {
    // Thin plates across E carry a TEM wave, whose impedance steps by the open share at each face.
    const plates = metal(1, [rectangle(0.5, 1)], { thickness: 50 * MM });
    const [half, quarter] = [100, 200].map((wavelengthMm) => SPEED_OF_LIGHT / (wavelengthMm * MM));
    const { s21 } = fullwave.solve(inAir(plates), [half, quarter]).results[1];
    expect(power(s21[0])).toBeCloseTo(1, 3);
    expect(power(s21[1])).toBeCloseTo((2 / (0.5 + 1 / 0.5)) ** 2, 3);
  });

  it.each([
    [1, 0.018],
    [0.3, 0.035],
    [2, 1],
  ])("loses what Wheeler's rule says, in strips of %d by %d mm", (width, thickness) => {
    expect(Math.abs(lossOverWheelers(width, thickness, 'exact') - 1)).toBeLessThan(0.1);
  });

  it('is a resistive sheet where it is thinner than its skin depth', () => {
    const solve = (more: Partial<Sheet>) => fullwave.solve(inAir(patch(5, 0.8, more)), hz);
    const film = solve({ thickness: 20e-9, conductivity: 1e6 });
    expect(difference(film, solve({ resistance: 50 }))).toBeLessThan(1e-3);
    expect(Math.max(...film.results[0].absorption)).toBeGreaterThan(0.05);
    expect(film.warnings).toEqual([]);
  });

  it('loses more when it is rough', () => {
    const loss = (roughness: number) => {
      const sheet = grid(5, 0.9, { thickness: OUNCE, conductivity: COPPER, roughness });
      return fullwave.solve(inAir(sheet), [10 * GHZ]).results[0].absorption[0];
    };
    // Hammerstad's factor is nearly 2 here. The thicker skin also rounds the edges, which lose less.
    expect(Math.abs(loss(5e-6) / loss(0) - 1.9)).toBeLessThan(0.1);
  });

  it('is all but opaque with holes that are tiny, at the lowest order too', () => {
    const stack = inAir(grid(0.4, 0.05, { thickness: OUNCE }), slab(0.2, 3.5));
    const [te, tm] = [0, 1].map(() => new Float64Array(9));
    const scope = { incidence: at(0)[0], bandsHz: [[6 * GHZ, 12 * GHZ]] as const, tolerance: 1 };
    fullwave.sampler(stack, scope)(Float64Array.of(9 * GHZ), te, tm);
    expect(Math.hypot(te[0], te[1])).toBeCloseTo(1, 9);
  });

  it('loses as much whether its conductivity or its resistance is given', () => {
    const [first, second] = [{ conductivity: 1e6 }, { resistance: 1e-3 }].map(
      (more) =>
        fullwave.solve(inAir(grid(5, 0.8, { thickness: MM, ...more })), [16 * GHZ]).results[0],
    );
    expect(second.absorption[0] / first.absorption[0]).toBeCloseTo(1, 6);
  });

  it('is a slab of its fill where it has no metal', () => {
    const empty = patch(5, 0, { thickness: MM, fill: { permittivity: 10 } });
    const [first, second] = [empty, slab(1, 10)].map((layer) =>
      fullwave.solve(inAir(patch(5, 0.8), slab(0.05, 1), layer), hz),
    );
    expect(difference(first, second)).toBeLessThan(1e-9);
  });

  it('couples a sheet of half its period behind it', () => {
    const stack = inAir(grid(10, 0.8, { thickness: 8 * MM }), slab(0.2, 1), patch(5, 0.5));
    expect(fullwave.warnings(stack, 10 * GHZ, at(0))).toEqual([]);
  });

  it('shows one field for a plate', () => {
    const plate = slots(6, [rectangle(4, 1)], { thickness: MM });
    expect(sheetFields(inAir(plate), 10 * GHZ).map(({ layer }) => layer)).toEqual([0]);
  });

  it('is asked for once, where a named laminate has none and it would matter', () => {
    const codes = (board: Layer, more = {}) =>
      fullwave
        .solve(inAir(grid(5, 0.94, more), board, grid(5, 0.94, more)), hz, [...at(0), ...at(30)])
        .warnings.map(({ code }) => code);
    const named = { ...slab(0.508, 3.55), material: 'RO4003C' };
    expect(codes(named)).toEqual(['copper-thickness']);
    expect(codes(named, { thickness: 0 })).toEqual([]);
    expect(codes(slab(0.508, 3.55))).toEqual([]);
    // Foil on so fine a gap would be refused, which is no fault of this design.
    const fine = inAir(patch(1, 0.98, { conductivity: COPPER }), named);
    expect(fullwave.solve(fine, [GHZ]).warnings).toEqual([]);
  });
});

describe('loads', () => {
  const load = (more: Partial<Load>): Load => ({
    at: [0, 0],
    size: mm(1, 0.5),
    along: 'x',
    topology: 'series',
    ...more,
  });
  const dipole = (...loads: Load[]) => metal(12, [rectangle(9, 0.5)], { loads });
  const slot = (...loads: Load[]) => slots(12, [rectangle(1, 9)], { loads });
  const hz = gigahertz(6, 18, 5);
  const solve = (sheet: Sheet, incidence = at(0)) => fullwave.solve(inAir(sheet), hz, incidence);

  it.each([
    ['dipole', dipole],
    ['slot', slot],
  ])('in a %s are metal as a short', (_, loaded) => {
    const sheet = loaded(load({ resistance: 0 }));
    expect(difference(solve(sheet), solve(withLoadsAs(sheet, 'metal')))).toBeLessThan(2e-3);
  });

  it('are a gap as an open, but for the capacitance of their own rectangle', () => {
    const sheet = dipole(load({ capacitance: 0, size: mm(0.4, 0.5) }));
    const gap = solve(withLoadsAs(sheet, 'gap'));
    expect(difference(solve(sheet), gap)).toBeLessThan(0.02);
    expect(difference(solve(withLoadsAs(sheet, 'metal')), gap)).toBeGreaterThan(0.5);
  });

  it('in a fine wire give its resistance to the sheet', () => {
    const wire = metal(1, [rectangle(1, 0.2)], {
      loads: [load({ size: mm(0.2, 0.2), resistance: 200 })],
    });
    const [s21] = fullwave.solve(inAir(wire), [1e6]).results[1].s21;
    expect(s21[0]).toBeCloseTo(400 / (400 + VACUUM_IMPEDANCE), 4);
  });

  it('take the place of a resistive film', () => {
    const strip = (more: Partial<Sheet>) =>
      metal(10, [rectangle(10, 2)], { resistance: 100, ...more });
    const loaded = strip({ loads: [load({ size: mm(4, 2), resistance: 200 })] });
    const [bare, same] = [strip({}), loaded].map((sheet) => fullwave.solve(inAir(sheet), [1e7]));
    expect(difference(bare, same)).toBeLessThan(1e-3);
  });

  it('are the same in a doubled cell, at an angle', () => {
    const parts = [2, -1].map((x, at) => load({ at: mm(x, 0), resistance: 50 + 100 * at }));
    const far = metal(
      24,
      [{ kind: 'circle', diameter: 0.1 * MM, at: mm(0, 6) }],
      {},
      { secondPeriod: 12 * MM },
    );
    const [alone, beside] = [[], [far]].map((more) =>
      fullwave.solve(inAir(dipole(...parts), slab(1, 1), ...more), [7 * GHZ], at(20, 30)),
    );
    expect(difference(alone, beside)).toBeLessThan(2e-3);
  });

  it('conserve power and are reciprocal where they are reactive, beyond a grating lobe too', () => {
    const parts = [load({ at: mm(2, 0), capacitance: 2e-13 }), load({ inductance: 2e-9 })];
    const stack = inAir(
      dipole(...parts),
      slab(1, 3),
      slot(load({ at: mm(0, 3), capacitance: 1e-13 })),
    );
    for (const f of [8, 21])
      expectLosslessAndReciprocal(stack, f * GHZ, { thetaDeg: 35, phiDeg: 25 });
  });

  it('keep a symmetry only where their values have it', () => {
    const cross = (...ohms: number[]) =>
      metal(12, [{ kind: 'cross', length: 9 * MM, width: 0.5 * MM }], {
        loads: ohms.map((resistance, arm) => {
          const out = arm < 2 ? 2 : -2;
          return arm % 2 === 0
            ? load({ at: mm(out, 0), resistance })
            : load({ at: mm(0, out), size: mm(0.5, 1), along: 'y', resistance });
        }),
      });
    const [even, nearly, uneven] = [50, 50.0001, 300].map((ohms) => cross(50, ohms, 50, 50));
    expect(difference(solve(even), solve(nearly))).toBeLessThan(1e-4);
    const [te, tm] = solve(uneven).results;
    expect(largestDistance(te.s21, tm.s21)).toBeGreaterThan(0.05);
    expect(Math.max(...crossOf(te, 's21').map(power))).toBeLessThan(1e-12);
    expect([even, uneven].map((sheet) => commonSymmetry([inAir(sheet)]).order)).toEqual([4, 1]);
  });

  it('take other values with no new solve, and give what a new solve gives', () => {
    const sweep = gigahertz(5, 15, 41);
    const tuned = (capacitance: number, tolerance = 0.01) => {
      const sheet = { ...dipole(load({ capacitance })), thickness: OUNCE };
      return fullwave.solve(inAir(sheet), sweep, at(0), { tolerance });
    };
    const first = tuned(1e-12);
    const solves = vi.spyOn(GroupSystem.prototype, 'solve');
    const second = tuned(2e-13);
    expect(solves).not.toHaveBeenCalled();
    expect(difference(second, tuned(2e-13, 0.0101))).toBeLessThan(1e-4);
    expect(solves).toHaveBeenCalled();
    solves.mockRestore();
    expect(difference(first, second)).toBeGreaterThan(0.3);
  });

  it('shape the current that is shown', () => {
    const middle = (resistance: number) => {
      const [{ samples }] = sheetFields(inAir(dipole(load({ resistance }))), 14 * GHZ);
      const within = samples.filter(({ outline }) =>
        outline.every(([x]) => Math.abs(x) < 0.51 * MM),
      );
      return Math.max(...within.map(({ x }) => power(x)));
    };
    expect(middle(1e6)).toBeLessThan(0.01 * middle(0));
  });

  it('say where thickness is approximated, and where metal shorts them', () => {
    const codes = (sheet: Sheet) => solve(sheet).warnings.map(({ code }) => code);
    const resistor = load({ resistance: 5 });
    expect(codes({ ...dipole(resistor), thickness: 2 * OUNCE })).toEqual(['approximate-thickness']);
    expect(codes(dipole({ ...resistor, size: mm(1, 0.2) }))).toContain('shorted-load');
  });

  it.each([
    [{ at: mm(0, 3) }, 'is off the metal: it touches none at either end'],
    [{ at: mm(4.5, 0) }, 'touches none at its +x end'],
    [{ along: 'y' }, 'is off the metal'],
    [{ at: mm(12.5, 0) }, 'overlaps loads[0]'],
    [{ size: mm(0, 1) }, 'must be two positive lengths'],
    [{ resistance: -1 }, 'resistance must be'],
  ] as const)('are refused with %j', (more, complaint) => {
    const sheet = dipole(
      load({ resistance: 1, at: mm(0.2, 0) }),
      load({ resistance: 1, at: mm(3, 0), ...more }),
    );
    const [{ field, message }] = stackProblems(inAir(sheet));
    expect(field).toContain('layers[0].loads[1]');
    expect(message).toContain(complaint);
  });

  it('are refused in a plate', () => {
    const plate = { ...slot(load({ resistance: 1 })), thickness: 3 * MM };
    expect(() => solve(plate)).toThrow('layers[0] is too thick for a foil, and has loads');
  });

  it('stay joined to metal that is etched', () => {
    for (const etch of [-50e-6, 50e-6]) {
      const sheet = etched(slot(load({ resistance: 1 })), etch);
      expect(stackProblems(inAir(sheet))).toEqual([]);
    }
  });
});
