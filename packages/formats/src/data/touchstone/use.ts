import { complex, describeFrequency } from '@fss-stack/core';
import type { Complex, Incidence, Polarization } from '@fss-stack/core';
import type { TouchstoneLayer, TwoPortTable } from '@fss-stack/core';
import { isDispersive } from '@fss-stack/core/internal';
import type { Trace } from '@fss-stack/optimizer';
import { FileLog, type Remarks } from '../common/errors.js';
import { chooseAngle, polarTrace, settleWaves } from '../common/wave.js';
import type { DataChoice, DataContext, Normalization, PortChoice } from '../common/wave.js';
import { entryAt, type Network } from './network.js';
import {
  AIR,
  chooseNormalization,
  formatOhms,
  isCutOff,
  portImpedance,
  trueReference,
  travellingEntry,
} from './normalization.js';
import {
  checkWave,
  chooseWaves,
  isExcited,
  labelledWaves,
  PASSIVE_GAIN,
  submatrices,
  usableIndices,
  type WavePorts,
} from './ports.js';
import { renormalize } from './rows.js';

/** The waves that were chosen and, where they are one polarisation, the file's other one. */
function bothWaves(network: Network, choice: PortChoice, log: FileLog): WavePorts[] {
  const waves = chooseWaves(network, choice, log);
  if (waves.some(({ ports }) => ports.length < 2)) {
    const cause = 'a layer needs a port on each side, but the data has only a reflection.';
    throw log.error('bad-ports', cause);
  }
  if (waves.length > 1 || (choice.ports && !('length' in choice.ports))) return waves;
  const labelled = labelledWaves(network);
  const own = labelled.find(({ ports }) => ports.every((port) => waves[0].ports.includes(port)));
  const other = labelled.find((wave) => wave !== own && isExcited(network, wave.ports[0]));
  if (!own || !other) return waves;
  const isTurned = own.ports[0] !== waves[0].ports[0];
  const partner = { ...other, ports: isTurned ? other.ports.toReversed() : other.ports };
  checkWave(network, partner, log);
  return [...waves, partner];
}

function warnOfGain(table: TwoPortTable, frequenciesHz: readonly number[], log: FileLog): void {
  const at = table.s.findIndex(({ s11, s21, s12, s22 }, index) => {
    // Waves on a complex impedance do not measure power.
    const isReal =
      table.referenceOhms?.[index].every(([re, im]) => Math.abs(im) < 0.02 * re) ?? true;
    return (
      isReal && Math.max(Math.hypot(...s11, ...s21), Math.hypot(...s12, ...s22)) > PASSIVE_GAIN
    );
  });
  if (at < 0) return;
  const cause = `at ${describeFrequency(frequenciesHz[at])} more power leaves than arrives. Check the format on the option line, and the calibration.`;
  log.warn('not-passive', cause);
}

/**
 * A network as a layer of a stack, with what was assumed about its ports, angle and normalisation.
 *
 * @throws DataFileError
 */
export function touchstoneLayer(
  network: Network,
  choice: PortChoice = {},
): { readonly layer: TouchstoneLayer } & Remarks {
  const log = new FileLog(network.source, network);
  const waves = bothWaves(network, choice, log);
  const normalization = chooseNormalization(network, waves[0].ports[0], choice, 'air', log);
  let thetaDeg = chooseAngle(network.origin.thetaDeg, choice, log);
  if (thetaDeg === undefined && normalization === 'air') {
    log.assume('The data is for normal incidence, since no angle is named.');
    thetaDeg = 0;
  }
  if (waves.length === 1 && thetaDeg) {
    const cause = `the data holds ${waves[0].polarization ?? 'one polarisation'} only, and serves for both. At ${thetaDeg} deg the other one's results are not true.`;
    log.warn('one-polarization', cause);
  } else if (waves.length === 1) log.assume('The same data serves for TE and TM.');

  const indices = usableIndices(network, log);
  const frequenciesHz = indices.map((at) => network.frequenciesHz[at]);
  const tableFor = (polarization: Polarization): TwoPortTable => {
    const { ports } = waves.find((wave) => wave.polarization === polarization) ?? waves[0];
    const matrices = submatrices(network, ports, indices, normalization, true, log);
    const s = matrices.map(([[s11, s12], [s21, s22]]) => ({ s11, s21, s12, s22 }));
    if (normalization === 'medium') return { s };
    const wave = { thetaDeg: thetaDeg ?? 0, polarization };
    const referenceOhms = indices.map((at) => {
      const [front, back] = ports.map((port) =>
        trueReference(network, at, port, normalization, wave, log),
      );
      return [front, back] as const;
    });
    return { s, referenceOhms };
  };
  const [te, tm] = [tableFor('TE'), tableFor('TM')];
  [te, tm].forEach((table) => warnOfGain(table, frequenciesHz, log));
  const { incidentPermittivity = 1, phiDeg } = network.origin;
  // An angle that the user names is the stack's own, unless it also sets the impedance of air.
  const isOwn = choice.thetaDeg !== undefined && normalization !== 'air';
  const angle = {
    ...(thetaDeg !== undefined && { thetaDeg }),
    ...(thetaDeg && !isOwn ? { thetaPermittivity: incidentPermittivity } : {}),
    ...(thetaDeg && phiDeg !== undefined ? { phiDeg } : {}),
  };
  return {
    layer: { kind: 'touchstone', source: network.source, frequenciesHz, te, tm, ...angle },
    ...log.remarks,
  };
}

/** References that differ by less than this share are the same one, written with fewer digits. */
const SAME_REFERENCE = 1e-3;

/** One wave's S matrices, on the wave impedances of the stack's outer media. */
function onMedia(
  network: Network,
  { ports, thetaDeg, polarization = 'TE' }: WavePorts & Incidence,
  normalization: Normalization,
  { stack = { incident: AIR, exit: AIR } }: DataContext,
  log: FileLog,
): Complex[][][] {
  const indices = usableIndices(network, log);
  if (normalization === 'medium')
    return submatrices(network, ports, indices, normalization, false, log);
  const wave = { thetaDeg, polarization };
  const media = [stack.incident, stack.exit === 'ground' ? AIR : stack.exit].slice(0, ports.length);
  // Only a dispersive medium has another impedance at each frequency.
  const frequenciesHz = (media.some(isDispersive) ? indices : indices.slice(0, 1)).map(
    (at) => network.frequenciesHz[at],
  );
  if (
    frequenciesHz.some((hz) => media.some((medium) => isCutOff(medium, stack.incident, wave, hz)))
  ) {
    const cause = `at ${thetaDeg} deg no wave travels in the exit medium, so the data cannot be renormalised to it. Set the normalization to "medium".`;
    throw log.error('bad-normalization', cause);
  }
  const to = frequenciesHz.map((hz) =>
    media.map((medium) => portImpedance(medium, stack.incident, wave, hz)),
  );
  const from = indices.map((at) =>
    ports.map((port) => trueReference(network, at, port, normalization, wave, log)),
  );
  const differs = from.some((row, at) =>
    row.some(
      (ohms, side) =>
        Math.hypot(...complex.subtract(ohms, (to[at] ?? to[0])[side])) >
        SAME_REFERENCE * Math.hypot(...ohms),
    ),
  );
  if (differs) {
    log.assume(`It is renormalised to the design's media: ${to[0].map(formatOhms).join(' and ')}.`);
  }
  return submatrices(network, ports, indices, normalization, differs, log).map((matrix, at) => {
    const moved = renormalize(matrix, from[at], to[at] ?? to[0]);
    if (moved) return moved;
    throw log.error(
      'singular',
      `the data at ${network.frequenciesHz[indices[at]]} Hz cannot be renormalised.`,
    );
  });
}

/** Cross-polar terms of data below this, −40 dB, are not compared: a measurement has that much anyway. */
const NOTABLE_CROSS = 0.01;

/**
 * The cross-polar terms of a network whose ports are all those of a TE and a TM wave, where they are
 * notable. Programs orient their modes differently, so only our own files give the phase.
 */
export function networkCrossTraces(
  network: Network,
  choice: DataChoice,
  context: DataContext,
): Trace[] {
  // What is assumed here has been said for the co-polarised terms.
  const log = new FileLog(network.source, network);
  const { thetaDeg, phiDeg, tool } = network.origin;
  const stated = chooseWaves(network, choice, log).map((wave) => ({ ...wave, thetaDeg, phiDeg }));
  const waves = settleWaves(stated, choice, context, log);
  const ports = waves.flatMap(({ ports, polarization = 'TE', ...incidence }) =>
    ports.map((port, side) => ({ port, side, wave: { ...incidence, polarization } })),
  );
  if (waves.length !== 2 || new Set(ports.map(({ port }) => port)).size !== network.ports)
    return [];
  const normalization = chooseNormalization(network, ports[0].port, choice, 'medium', log);
  const { incident, exit } = context.stack ?? { incident: AIR, exit: AIR };
  const media = [incident, exit === 'ground' ? AIR : exit];
  const entry = normalization === 'file' ? travellingEntry : entryAt;
  const indices = usableIndices(network, log);
  const matrices = indices.map((at) => {
    const s = ports.map((out) => ports.map((into) => entry(network, at, out.port, into.port, log)));
    if (normalization === 'medium') return s;
    const from = ports.map(({ port, wave }) =>
      trueReference(network, at, port, normalization, wave, log),
    );
    const to = ports.map(({ side, wave }) =>
      portImpedance(media[side], incident, wave, network.frequenciesHz[at]),
    );
    const isSame = from.every(
      (ohms, port) =>
        Math.hypot(...complex.subtract(ohms, to[port])) <= SAME_REFERENCE * Math.hypot(...ohms),
    );
    if (isSame) return s;
    return ports.every(({ port }) => isExcited(network, port))
      ? renormalize(s, from, to)
      : undefined;
  });
  if (!matrices.every((s) => s !== undefined)) return [];
  const frequenciesHz = indices.map((at) => network.frequenciesHz[at]);
  const traces = ports.flatMap(
    ({ port, side, wave: { polarization: incoming, ...incidence } }, column) =>
      ports.flatMap((out, row) => {
        if (out.wave.polarization === incoming || !isExcited(network, port)) return [];
        const parameter = `s${out.side + 1}${side + 1}` as Trace['parameter'];
        const scope = {
          ...incidence,
          parameter,
          projection: { incoming, into: out.wave.polarization },
        };
        const trace = polarTrace(
          scope,
          frequenciesHz,
          matrices.map((s) => s[row][column]),
        );
        return tool === 'fss-stack' ? trace : { ...trace, phaseDeg: undefined };
      }),
  );
  return traces.some(({ magnitude }) => magnitude?.some((size) => size > NOTABLE_CROSS))
    ? traces
    : [];
}

/** The S-parameters of the chosen ports, leaving out those that the solver did not excite. */
export function networkTraces(
  network: Network,
  choice: DataChoice,
  context: DataContext,
  log: FileLog,
): Trace[] {
  const { thetaDeg, phiDeg } = network.origin;
  const stated = chooseWaves(network, choice, log).map((wave) => ({ ...wave, thetaDeg, phiDeg }));
  const waves = settleWaves(stated, choice, context, log);
  const normalization = chooseNormalization(network, waves[0].ports[0], choice, 'medium', log);
  const frequenciesHz = usableIndices(network, log).map((at) => network.frequenciesHz[at]);
  return waves.flatMap((wave) => {
    const { ports, ...scope } = wave;
    const matrices = onMedia(network, wave, normalization, context, log);
    return ports.flatMap((port, into) => {
      if (ports.length > 1 && !isExcited(network, port)) {
        log.assume(`Port ${port} was not excited, so its columns are left out.`);
        return [];
      }
      return ports.map((_, out) => {
        const parameter = `s${out + 1}${into + 1}` as Trace['parameter'];
        return polarTrace(
          { ...scope, parameter },
          frequenciesHz,
          matrices.map((s) => s[out][into]),
        );
      });
    });
  });
}
