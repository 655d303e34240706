import { quasistatic } from '@fss-stack/cascade';
import { InputError, SPEED_OF_LIGHT, VACUUM_IMPEDANCE, type Stack } from '@fss-stack/core';
import { describe, expect, it } from 'vitest';
import { fullwave, solveFullwave } from '../src/index.js';
import {
  AIR,
  at,
  difference,
  distance,
  GHZ,
  gigahertz,
  grid,
  inAir,
  MM,
  patch,
  power,
  slab,
} from './support/stacks.js';

const codes = (stack: Stack, frequenciesHz: number[], tolerance?: number) =>
  fullwave.solve(stack, frequenciesHz, undefined, { tolerance }).warnings.map(({ code }) => code);

describe('closed forms', () => {
  it('gives small patches the polarisability of a square plate, 1.04 w³', () => {
    const [{ s11 }] = fullwave.solve(inAir(patch(1, 0.02)), [GHZ]).results;
    const k0 = (2 * Math.PI * GHZ) / SPEED_OF_LIGHT;
    expect(-s11[0][1] / ((k0 * MM * 0.02 ** 3) / 2)).toBeCloseTo(1.04, 1);
  });

  it('gives narrow gaps the capacitance of endless strips', () => {
    const stack = inAir(patch(1, 0.99));
    const response = fullwave.solve(stack, [GHZ], undefined, { tolerance: 1e-5 });
    const strips = quasistatic.solve(stack, [GHZ]).results[0].s11[0][1];
    expect(response.warnings).toEqual([]);
    expect(Math.abs(response.results[0].s11[0][1] / strips - 1)).toBeLessThan(0.005);
  });

  it('stays exact down to 1 Hz', () => {
    const stack = inAir(patch(2, 0.8), slab(0.3, 1), patch(2, 0.6));
    const [slow, fast] = [1, 1e6].map(
      (hz) => fullwave.solve(stack, [hz]).results[0].s11[0][1] / hz,
    );
    expect(slow / fast).toBeCloseTo(1, 3);
  });

  it('absorbs everything in a Salisbury screen', () => {
    const layers = [patch(5, 1, { resistance: VACUUM_IMPEDANCE }), slab(SPEED_OF_LIGHT / 4e7, 1)];
    const [{ absorption }] = fullwave.solve({ ...inAir(...layers), exit: 'ground' }, [
      10 * GHZ,
    ]).results;
    expect(absorption[0]).toBeCloseTo(1, 9);
  });

  it('makes a very wide resistive patch a resistive film', () => {
    const [wide, wider, widest] = [0.9, 0.99, 0.999].map((ratio) => {
      const stack = inAir(patch(10, ratio, { resistance: VACUUM_IMPEDANCE }));
      return fullwave.solve(stack, [20 * GHZ]).results[0].s11[0];
    });
    // The gap's capacitance grows only as a logarithm, and its reactance is in quadrature.
    expect(distance(wider, [-1 / 3, 0])).toBeLessThan(distance(wide, [-1 / 3, 0]));
    expect(distance(widest, [-1 / 3, 0])).toBeLessThan(distance(wider, [-1 / 3, 0]));
    expect(Math.sqrt(power(widest))).toBeCloseTo(1 / 3, 2);
  });

  it('gives a resistive grid the resistance of its squares at low frequency', () => {
    // Rayleigh's limit for a small share f of insulating squares is Rs(1 + 2.19 f).
    const [{ s21 }] = fullwave.solve(inAir(grid(1, 0.1, { resistance: 100 })), [1e6]).results;
    const resistance = (VACUUM_IMPEDANCE / 2) * (s21[0][0] / (1 - s21[0][0]));
    expect((resistance / 100 - 1) / 0.01).toBeGreaterThan(2);
    expect((resistance / 100 - 1) / 0.01).toBeLessThan(2.3);
  });

  it('loses in a good conductor as the root of its resistivity, and the same at any order', () => {
    const loss = (conductivity: number, minOrder: number) =>
      solveFullwave(inAir(patch(10, 0.5, { conductivity })), [27 * GHZ], undefined, { minOrder })
        .results[0].absorption[0];
    expect(loss(5.8e7, 20) / loss(5.8e7, 0)).toBeCloseTo(1, 1);
    // The edges add a slow logarithm.
    expect(loss(5.8e7 / 4, 0) / loss(5.8e7, 0)).toBeGreaterThan(1.8);
    expect(loss(5.8e7 / 4, 0) / loss(5.8e7, 0)).toBeLessThan(2);
  });

  it.each([{ conductivity: 5.8e7 }, { resistance: 1 }, { resistance: 10 }])(
    'gives a grid of %o the loss of a basis that resolves far more of its edges',
    (metal) => {
      const [low, high] = [8, 30].map(
        (minOrder) =>
          solveFullwave(inAir(grid(10, 0.8, metal)), [15 * GHZ], undefined, {
            minOrder,
            tolerance: 1,
          }).results[0].absorption[0],
      );
      expect(Math.abs(low / high - 1)).toBeLessThan(0.01);
    },
  );

  it('treats a film as the limit of a grid whose holes close', () => {
    const around = (ratio: number) =>
      inAir(
        patch(3, 0.8),
        slab(0.4, 3),
        grid(3, ratio, { resistance: 50 }),
        slab(0.4, 2),
        patch(3, 0.7),
      );
    const [film, pierced] = [0, 0.002].map((ratio) =>
      fullwave.solve(around(ratio), [15 * GHZ], at(30)),
    );
    expect(difference(film, pierced)).toBeLessThan(1e-3);
  });

  it('takes a solid wall for a ground plane', () => {
    const front = [patch(4, 0.9), slab(0.5, 3.5)];
    const [wall, ground] = [
      inAir(...front, patch(4, 1), slab(1, 2), grid(4, 0.5)),
      { ...inAir(...front), exit: 'ground' as const },
    ].map((stack) => fullwave.solve(stack, [12 * GHZ], undefined, { tolerance: 1e-5 }).results[0]);
    expect(distance(wall.s11[0], ground.s11[0])).toBeLessThan(3e-5);
    expect(power(wall.s21[0])).toBe(0);
  });

  it('matches the cascade of single sheets once they are far apart, whatever their periods', () => {
    const far = (period: number) => inAir(patch(2, 0.8), slab(9, 2), grid(period, 0.7));
    const [same, mixed] = [2, 2.00001].map((period) =>
      fullwave.solve(far(period), [20 * GHZ], at(20)),
    );
    expect(difference(same, mixed)).toBeLessThan(1e-4);
    expect(mixed.warnings).toEqual([]);
  });

  it('has the group delay of its phase', () => {
    const stack = inAir(patch(2, 0.8), slab(0.2, 3), grid(2, 0.8), slab(0.2, 3), patch(2, 0.8));
    const frequenciesHz = gigahertz(20, 40, 401);
    const [{ s21, groupDelaySeconds }] = fullwave.solve(stack, frequenciesHz, undefined, {
      groupDelay: true,
    }).results;
    const phase = (i: number) => Math.atan2(s21[i][1], s21[i][0]);
    const slope =
      (phase(99) - phase(101)) / (2 * Math.PI * (frequenciesHz[101] - frequenciesHz[99]));
    expect((groupDelaySeconds?.[100] ?? 0) / slope).toBeCloseTo(1, 3);
  });
});

describe('traps', () => {
  const total = (stack: Stack, hz: number, thetaDeg = 0) => {
    const [{ s11, s21, gratingLobePower }] = fullwave.solve(stack, [hz], at(thetaDeg)).results;
    return power(s11[0]) + power(s21[0]) + (gratingLobePower?.[0] ?? 0);
  };

  it.each([patch, grid])('is finite with a harmonic exactly at cut-off', (sheet) => {
    expect(total(inAir(sheet(10, 0.5)), SPEED_OF_LIGHT / 0.01)).toBeCloseTo(1, 6);
    const inSlab = inAir(sheet(10, 0.5), slab(2, 4), sheet(10, 0.6));
    expect(total(inSlab, SPEED_OF_LIGHT / 0.02)).toBeCloseTo(1, 6);
  });

  it('is finite between two grids exactly half a wavelength apart', () => {
    expect(
      total(inAir(grid(3, 0.7), slab(15, 1), grid(3, 0.7)), SPEED_OF_LIGHT / 0.03),
    ).toBeCloseTo(1, 10);
  });

  it('sees only the half-space in front of a metre of absorber', () => {
    const lossy = { permittivity: 10, lossTangent: 1 };
    const [thick, endless] = [
      inAir(patch(0.5, 0.8), slab(1000, 10, 1), grid(0.5, 0.5)),
      { incident: AIR, exit: lossy, layers: [patch(0.5, 0.8)] },
    ].map((stack) => fullwave.solve(stack, [100 * GHZ], undefined, { tolerance: 1e-5 }).results[0]);
    expect(distance(thick.s11[0], endless.s11[0])).toBeLessThan(3e-5);
    expect(power(thick.s21[0])).toBe(0);
  });

  it.each([30, 60])('transmits nothing from ε = 4 into air at %i°', (thetaDeg) => {
    const stack = { incident: { permittivity: 4 }, exit: AIR, layers: [patch(2, 0.8), slab(1, 1)] };
    for (const { s11, s21 } of fullwave.solve(stack, [10 * GHZ], at(thetaDeg)).results) {
      expect(power(s11[0])).toBeCloseTo(1, 7);
      expect(power(s21[0])).toBe(0);
    }
  });

  it('finds a guided-mode resonance that is narrower than a thousandth', () => {
    const stack = inAir(patch(10, 0.15), slab(3, 4));
    const frequenciesHz = gigahertz(17, 23, 3001);
    const reflected = (hz: number[], tolerance: number) =>
      fullwave.solve(stack, hz, undefined, { tolerance }).results[0].s11.map(power);
    const coarse = reflected(frequenciesHz, 1);
    const peak = coarse.indexOf(Math.max(...coarse));
    expect(coarse[peak]).toBeGreaterThan(0.9);
    expect(Math.max(coarse[peak - 10], coarse[peak + 10])).toBeLessThan(0.5);
    const [direct] = reflected([frequenciesHz[peak]], 1e-3);
    expect(reflected(frequenciesHz, 0.005)[peak]).toBeCloseTo(direct, 2);
  });

  it('feels a film of a ten-thousandth of the period, a little', () => {
    const capacitance = (filmMm: number) =>
      fullwave.solve(inAir(patch(5, 0.8), slab(filmMm, 3)), [GHZ]).results[0].s11[0][1];
    expect(capacitance(0.0005) / capacitance(0)).toBeGreaterThan(1.0003);
    expect(capacitance(0.0005) / capacitance(0)).toBeLessThan(1.01);
  });
});

describe('warnings and refusals', () => {
  it('warns once of grating lobes, and keeps their power out of the absorption', () => {
    const { warnings, results } = fullwave.solve(inAir(patch(10, 0.5)), gigahertz(25, 45, 5));
    expect(warnings.map(({ code }) => code)).toEqual(['grating-lobes']);
    expect(results[0].gratingLobePower?.[0]).toBe(0);
    expect(results[0].gratingLobePower?.[3]).toBeGreaterThan(0.1);
    expect(results[0].absorption[3]).toBeLessThan(1e-9);
  });

  it('conserves power with the grating lobes of two periods, one at each face', () => {
    const [{ gratingLobePower, absorption }] = fullwave.solve(
      inAir(patch(10, 0.5), slab(20, 1), patch(9, 0.6)),
      [36 * GHZ],
    ).results;
    expect(gratingLobePower?.[0]).toBeGreaterThan(0.1);
    expect(absorption[0]).toBeLessThan(1e-9);
  });

  it("gives a lossy grid's lobes the same power whatever the phase of the incident wave", () => {
    const sheet = grid(10, 0.6, { conductivity: 100 });
    const [near, far] = [inAir(sheet), inAir(slab(1.3, 1), sheet)].map(
      (stack) => fullwave.solve(stack, [36 * GHZ]).results[0].gratingLobePower?.[0] ?? NaN,
    );
    expect(near).toBeGreaterThan(0.01);
    expect(far).toBeCloseTo(near, 6);
  });

  it('warns of close sheets of different periods', () => {
    expect(codes(inAir(patch(2, 0.8), slab(1, 2), patch(1.5, 0.8)), [GHZ])).toEqual([
      'mixed-periods',
    ]);
  });

  it("warns of a lumped layer in a sheet's near field", () => {
    const lumped = { kind: 'lumped', topology: 'series', resistance: 100 } as const;
    expect(codes(inAir(patch(2, 0.8), slab(0.2, 2), lumped), [GHZ])).toEqual(['near-field']);
  });

  it('warns of a conductivity that is no metal', () => {
    const codesAt = (conductivity: number) => codes(inAir(patch(2, 0.8, { conductivity })), [GHZ]);
    expect([codesAt(10), codesAt(1e6)]).toEqual([['poor-conductor'], []]);
  });

  it('says where it cannot reach the tolerance', () => {
    expect(codes(inAir(patch(2, 0.999999)), [20 * GHZ])).toEqual(['not-converged']);
  });

  it('names the film where that is the cause', () => {
    const stack = inAir(slab(1, 2), patch(6, 0.9), slab(0.006, 3), grid(6, 0.6));
    const { warnings } = fullwave.solve(stack, [8 * GHZ]);
    expect(warnings).toMatchObject([{ code: 'not-converged', layers: [1, 3] }]);
    expect(warnings[0].message).toContain('1/1000 of a period');
  });

  it('gives the cross-polarised terms of a turned wave as the tensor along the axes does', () => {
    const stack = inAir(patch(5, 0.8), slab(0.5, 3), patch(5, 0.8, { shift: [0.5, 0] }));
    const [alongY, alongX] = fullwave.solve(stack, [9 * GHZ]).results;
    const turned = fullwave.solve(stack, [9 * GHZ], at(0, 30)).results;
    for (const name of ['s11', 's21', 's12', 's22'] as const) {
      const part = (i: number) => ((alongY[name][0][i] - alongX[name][0][i]) * Math.sqrt(3)) / 4;
      expect(Math.hypot(part(0), part(1))).toBeGreaterThan(0.02);
      for (const wave of turned) {
        expect(distance(wave.cross![name][0], [part(0), part(1)])).toBeLessThan(1e-9);
      }
    }
  });

  it('gives cross-polarised terms only where they are not zero', () => {
    const cross = (phiDeg: number) =>
      fullwave.solve(inAir(patch(5, 0.7)), [20 * GHZ], at(45, phiDeg)).results[0].cross;
    expect([cross(0), cross(45), cross(90)]).toEqual([undefined, undefined, undefined]);
    expect(power(cross(22.5)?.s11[0] ?? [0, 0])).toBeGreaterThan(1e-7);
  });

  it.each([
    ['too-large', () => fullwave.solve(inAir(patch(2000, 0.5)), [10 * GHZ])],
    ['too-thin', () => fullwave.solve(inAir(patch(2, 0.5), slab(1e-5, 2), grid(2, 0.5)), [GHZ])],
    [
      'invalid-option',
      () => fullwave.solve(inAir(patch(2, 0.5)), [GHZ], undefined, { tolerance: 0 }),
    ],
    [
      'invalid-option',
      () => solveFullwave(inAir(patch(2, 0.5)), [GHZ], undefined, { minOrder: 99 }),
    ],
    ['invalid-frequency', () => fullwave.solve(inAir(patch(2, 0.5)), [-1])],
  ])('refuses with %s', (code, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(expect.objectContaining({ code }));
  });
});
