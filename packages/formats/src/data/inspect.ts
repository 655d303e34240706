import { describeFrequency } from '@fss-stack/core';
import { describeWaves, MASK_QUANTITIES, quantityOfBand } from '@fss-stack/core/internal';
import type { Band, Limit, Trace } from '@fss-stack/optimizer';
import { isMaskTable, maskBands } from './table/mask.js';
import { isMaterialTable, materialConstants } from './table/material.js';
import { TextTable } from './table/table.js';
import { entryAt, portNumbers, referenceAt, type Network } from './touchstone/network.js';
import { chooseNormalization, formatOhms } from './touchstone/normalization.js';
import { chooseWaves, isExcited } from './touchstone/ports.js';

import { DataFileError, FileLog, type Remarks } from './common/errors.js';
import { networkIn, settledTraces } from './read.js';
import { chooseAngle, type DataChoice } from './common/wave.js';

type DataFact = [label: string, value: string];

/** What was read from a data file. */
export interface Inspection extends Remarks {
  /** All of it, in SI units and degrees. It is built on demand, since it can be large. */
  readonly json: () => object;
  /** Its outline, for people. */
  readonly summary: readonly DataFact[];
}

/** Longer lists of ports, bands or curves are cut short in a summary. */
const LISTED = 24;

function shortened(facts: readonly DataFact[]): DataFact[] {
  const rest: DataFact = ['…', `and ${facts.length - LISTED} more`];
  return facts.length > LISTED + 1 ? [...facts.slice(0, LISTED), rest] : [...facts];
}

function span(frequenciesHz: ArrayLike<number>): string {
  const ends = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  return [...new Set(ends.map((hertz) => describeFrequency(hertz, 7)))].join(' to ');
}

function networkJson(network: Network): object {
  const ports = portNumbers(network.ports);
  const indices = [...network.frequenciesHz.keys()];
  return {
    kind: 'touchstone',
    version: network.version,
    parameter: network.parameter,
    format: network.format,
    hasNoise: network.hasNoise,
    ports: network.ports,
    portNames: network.origin.labels?.map(({ name }) => name),
    frequenciesHz: [...network.frequenciesHz],
    referenceOhms: indices.map((at) => ports.map((port) => referenceAt(network, at, port))),
    s: indices.map((at) =>
      ports.map((out) => ports.map((into) => entryAt(network, at, out, into))),
    ),
  };
}

function networkFacts(network: Network): DataFact[] {
  const { version, parameter, format, frequenciesHz, origin } = network;
  const ports = portNumbers(network.ports).map((port): DataFact => {
    const ends = [0, frequenciesHz.length - 1].map((at) =>
      formatOhms(referenceAt(network, at, port)),
    );
    const notes = [origin.labels?.[port - 1].name, [...new Set(ends)].join(' to ')];
    if (network.ports > 1 && !isExcited(network, port)) notes.push('not excited');
    return [`Port ${port}`, notes.filter(Boolean).join(', ')];
  });
  const noise = network.hasNoise ? ', with noise parameters (not used)' : '';
  return [
    ['File', `Touchstone ${version}${origin.tool ? ` from ${origin.tool}` : ''}`],
    ['Data', `${network.ports}-port ${parameter} parameters as ${format}${noise}`],
    ['Frequencies', `${frequenciesHz.length}, ${span(frequenciesHz)}`],
    ...shortened(ports),
  ];
}

/** What a Touchstone file holds, and how it would be used. */
export function inspectNetwork(network: Network, choice: DataChoice): Inspection {
  const log = new FileLog(network.source, network);
  try {
    const [{ ports }] = chooseWaves(network, choice, log);
    // Nothing is computed here, so a plain "R 50" needs no warning yet.
    const normalization =
      choice.normalization ?? (network.origin.placeholderReference ? 'air' : 'file');
    chooseNormalization(network, ports[0], { normalization }, 'air', log);
    chooseAngle(network.origin.thetaDeg, choice, log);
  } catch (error) {
    // A file can be looked at before anyone knows how to use it.
    if (
      !(error instanceof DataFileError) ||
      Object.values(choice).some((value) => value !== undefined)
    )
      throw error;
    log.assume('Its ports or angle must be named before it can be used.');
  }
  const { remarks } = log;
  return {
    json: () => ({ ...networkJson(network), ...remarks }),
    summary: networkFacts(network),
    ...remarks,
  };
}

function bandFact(band: Band): DataFact {
  const { unit } = MASK_QUANTITIES[band.quantity];
  const limit = (name: string, value?: Limit): string | undefined =>
    value === undefined
      ? undefined
      : `${name} ${[value]
          .flat()
          .map((end) => Number(end.toPrecision(6)))
          .join(' to ')} ${unit}`;
  const parts = [
    ...[quantityOfBand(band), limit('min', band.min), limit('max', band.max), describeWaves(band)],
    band.thetaDeg && `theta ${band.thetaDeg.join(', ')} deg`,
    band.weight && `weight ${band.weight}`,
  ];
  return [span([band.fromHz, band.toHz]), parts.filter(Boolean).join(', ')];
}

function traceFact({
  parameter,
  polarization,
  thetaDeg,
  frequenciesHz,
  magnitude,
  phaseDeg,
}: Trace): DataFact {
  const label = [parameter.toUpperCase(), polarization, thetaDeg && `${thetaDeg} deg`];
  const parts = [magnitude && 'magnitude', phaseDeg && 'phase'].filter(Boolean).join(' and ');
  return [
    label.filter(Boolean).join(' '),
    `${parts}, ${frequenciesHz.length} frequencies, ${span(frequenciesHz)}`,
  ];
}

function inspectMaterial(table: TextTable): Inspection {
  const material = materialConstants(table);
  const summary: DataFact[] = [['File', 'a material table']];
  for (const [label, constant] of [
    ['Permittivity', material.permittivity],
    ['Permeability', material.permeability],
  ] as const) {
    if (!constant) continue;
    const { frequenciesHz, values } = constant;
    const ends = [...new Set([0, values.length - 1])].map((at) => {
      const [real, loss] = [values[at][0], -values[at][1]].map((x) => Number(x.toPrecision(4)));
      return `${real} − j${loss}`;
    });
    summary.push([
      label,
      `${ends.join(' to ')}, ${values.length} frequencies, ${span(frequenciesHz)}`,
    ]);
  }
  const { assumptions, warnings } = material;
  return { json: () => ({ kind: 'material', ...material }), summary, assumptions, warnings };
}

/**
 * Shows what a Touchstone file, or a table of a mask, a material or data holds, and how it would be used.
 *
 * @throws DataFileError
 */
export function inspectData(text: string, fileName: string, choice: DataChoice = {}): Inspection {
  const network = networkIn(text, fileName, choice);
  if (network) return inspectNetwork(network, choice);
  const log = new FileLog(fileName);
  const table = new TextTable(text, log, choice.columns);
  if (isMaterialTable(table)) {
    if (choice.where)
      throw log.error('unknown-parameter', '--where is for data, and this is a material.');
    return inspectMaterial(table);
  }
  if (isMaskTable(table)) {
    if (choice.where)
      throw log.error('unknown-parameter', '--where is for data, and this is a mask.');
    const bands = maskBands(table, {});
    const summary: DataFact[] = [
      ['File', 'a mask table'],
      ['Bands', `${bands.length}`],
      ...shortened(bands.map(bandFact)),
    ];
    return { json: () => ({ kind: 'mask', bands, ...log.remarks }), summary, ...log.remarks };
  }
  const traces = settledTraces(table, choice, {});
  const summary: DataFact[] = [['File', 'a data table'], ...shortened(traces.map(traceFact))];
  return { json: () => ({ kind: 'data', traces, ...log.remarks }), summary, ...log.remarks };
}
