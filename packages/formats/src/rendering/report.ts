import { isSheet, type Response, type Sheet, type Stack, type Warning } from '@fss-stack/core';
import { describeWorstWave, quantityOfBand } from '@fss-stack/core/internal';
import type { BandMargin, Limit, Verdict } from '@fss-stack/optimizer';
import { marginText } from '../text/figures.js';
import { formatQuantity } from '../units/quantity.js';
import { bestUnit } from '../units/unit.js';
import {
  layerWords,
  lengthText,
  lengthUnitOf,
  mediumText,
  roundedText,
  totalThickness,
} from './describe.js';
import { describeCoverage } from './coverage.js';
import { CELL_VIEW, crossSectionMarkup, unitCellMarkup } from './drawings.js';
import { provenance } from './json.js';
import { chartMarkup, type Chart } from './plot/chart.js';
import { bandScope, QUANTITY_VIEWS } from './plot/curves.js';
import { tag, type Content, type Markup } from './plot/markup.js';
import { responseChart, type ResponsePlot } from './plot/response.js';
import { FIELD_LEGEND, fieldRows, type FieldPicture } from './sheet-fields.js';

/** In pixels. Four cells fit across the page. */
const CELL_WIDTH = 150;

/** The report's style sheet, for a screen and for A4. It may hold no `<`, `>`, `&` or `"`. */
const REPORT_STYLE = `
@page { size: A4; margin: 14mm 15mm 16mm; @bottom-right { content: counter(page) ' / ' counter(pages); font: 8pt Helvetica, Arial, sans-serif; color: #555; } }
:root { color-scheme: only light; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 180mm; margin: 12mm auto; padding: 0 4mm; background: #fff; color: #1a1a1a; font: 10pt/1.4 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 3mm; font-size: 18pt; line-height: 1.2; }
h2 { margin: 6mm 0 2mm; padding-bottom: 1mm; border-bottom: 0.75pt solid #1a1a1a; font-size: 11.5pt; break-after: avoid; }
h3 { margin: 3mm 0 1mm; font-size: 10pt; break-after: avoid; }
p, ul, dl { margin: 2mm 0; }
ul { padding-left: 5mm; }
figure { margin: 2mm 0; break-inside: avoid; }
figure svg:not(svg svg) { display: block; max-width: 100%; height: auto; max-height: 235mm; }
figcaption, .note, footer { color: #555; font-size: 8.5pt; }
footer { margin-top: 4mm; break-before: avoid; }
.verdict { padding: 2.5mm 4mm; border-left: 2mm solid #777; background: #f2f2f2; }
.verdict strong { display: block; font-size: 13pt; }
.met { border-color: #007a59; background: #eaf5f1; }
.missed { border-color: #b34700; background: #fbefe6; }
.unverified { border-color: #e69f00; background: #fdf6e3; }
dl { display: grid; grid-template-columns: fit-content(45%) 1fr; gap: 0.5mm 5mm; font-size: 9pt; }
dt { color: #555; }
dd { margin: 0; }
table { width: 100%; border-collapse: collapse; font-size: 8.5pt; font-variant-numeric: tabular-nums; }
th, td { padding: 1mm 3mm 1mm 0; border-bottom: 0.5pt solid #ccc; text-align: left; vertical-align: top; }
th, .short { white-space: nowrap; }
.number { text-align: right; white-space: nowrap; }
.number + :not(.number) { padding-left: 3mm; }
tr, .together { break-inside: avoid; }
tr.flagged { font-weight: bold; }
.cells { display: flex; flex-wrap: wrap; gap: 2mm 6mm; margin-top: 3mm; }
.cells figure { width: ${CELL_WIDTH}px; margin: 0; text-align: center; }
.cells figcaption { color: inherit; font-weight: bold; }
pre { margin: 1mm 0; padding: 2mm 3mm; background: #f5f5f5; font: 8pt/1.35 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; white-space: pre-wrap; }
@media print { body { margin: 0; padding: 0; max-width: none; } figure.half-page svg:not(svg svg) { max-height: 150mm; } }
`;

/** A table of text for a report. */
export interface ReportTable {
  readonly title: string;
  /** A sentence under the table. */
  readonly note?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** A number, with or without a unit. */
const NUMBER = /^[-−+±]?\d[\d.,]*(e[-+]?\d+)? ?[^\s\d]*$/;
/** A column of cells no longer than this is never wrapped. */
const SHORT = 18;
/** A table or a listing of up to this many rows stays on one page. */
const FEW_ROWS = 24;

/** Columns of numbers are set to the right. A row that `flagged` picks is bold. */
function tableMarkup(
  { columns, rows, note }: Omit<ReportTable, 'title'>,
  flagged: (index: number) => boolean = () => false,
): Content {
  const classes = columns.map((_, column) => {
    const cells = rows.map((row) => row[column]).filter(Boolean);
    if (cells.some((cell) => cell.length > SHORT)) return undefined;
    return cells.length > 0 && cells.every((cell) => NUMBER.test(cell)) ? 'number' : 'short';
  });
  const line = (name: string, cells: readonly string[]): Markup[] =>
    cells.map((cell, column) => tag(name, { class: classes[column] }, cell));
  return [
    tag(
      'table',
      {},
      tag('thead', {}, tag('tr', {}, line('th', columns))),
      tag(
        'tbody',
        {},
        rows.map((row, i) => [
          tag('tr', { class: flagged(i) ? 'flagged' : undefined }, line('td', row)),
          '\n',
        ]),
      ),
    ),
    note && tag('p', { class: 'note' }, note),
  ];
}

function section(title: string, together: boolean, ...content: Content[]): Content {
  return [
    tag('section', { class: together ? 'together' : undefined }, tag('h2', {}, title), content),
    '\n',
  ];
}

/** A target curve makes a band of each of its rows, so only the tightest are listed. */
const MAX_BANDS = 60;

function limitsText(band: BandMargin): string {
  const show = (sign: string, limit?: Limit): string | false =>
    limit !== undefined && `${sign} ${[limit].flat().map(roundedText).join(' to ')}`;
  const limits = [show('≥', band.min), show('≤', band.max)].filter(Boolean).join(', ');
  const scope = bandScope(band);
  return `${QUANTITY_VIEWS[quantityOfBand(band)].name} ${limits} ${band.unit}${scope && ` (${scope})`}`;
}

function bandRow(band: BandMargin): string[] {
  const unit = bestUnit(band.toHz, 'frequency');
  const frequency = (hertz: number): string =>
    formatQuantity(hertz, 'frequency', { unit, digits: 5 });
  const { worst, fromHz, toHz } = band;
  const wave = describeWorstWave(worst)
    .map((words) => `, ${words}`)
    .join('');
  return [
    fromHz === toHz ? frequency(toHz) : `${frequency(fromHz).split(' ')[0]} to ${frequency(toHz)}`,
    limitsText(band),
    `${roundedText(worst.value)} ${band.unit} at ${frequency(worst.frequencyHz)}${wave}`,
    marginText(band.margin, band.unit),
    band.met ? '✓ met' : '✗ missed',
  ];
}

function marginsSection({ bands }: Verdict): Content {
  const tightest = new Set(bands.toSorted((a, b) => a.margin - b.margin).slice(0, MAX_BANDS));
  const shown = bands.filter((band) => tightest.has(band));
  const more = bands.length - shown.length;
  const note =
    'A margin is the least distance to a limit over the whole band, at each of its angles and waves.' +
    (more > 0 ? ` Another ${more} bands have larger margins.` : '');
  const columns = ['Band', 'Limit', 'Worst point', 'Margin', 'Verdict'];
  const table = tableMarkup({ columns, rows: shown.map(bandRow), note }, (i) => !shown[i].met);
  return section('Margins', shown.length <= FEW_ROWS, table);
}

function headline({ met, marginDb, bands }: Verdict): string {
  if (!met && bands.length === 0) return 'Not judged';
  const missed = bands.filter((band) => !band.met).length;
  const outcome = met
    ? '✓ Mask met'
    : `✗ Mask missed in ${missed} of ${bands.length} band${bands.length === 1 ? '' : 's'}`;
  // A positive margin in dB says nothing of a miss in phase or absorption.
  if (marginDb === undefined || marginDb >= 0 !== met) return outcome;
  const others = bands.some((band) => band.unit !== 'dB') ? ' in the magnitudes' : '';
  return `${outcome}: margin ${marginText(marginDb, 'dB')}${others}`;
}

/** The verdict, and how far the model behind it can be trusted. */
function verdictBox(
  verdict: Verdict | undefined,
  { model, errorEstimate }: Response,
  maskErrorEstimate?: number,
): Markup {
  const { notice } = provenance(model, Math.max(errorEstimate ?? 0, maskErrorEstimate ?? 0));
  const estimates = [
    verdict &&
      maskErrorEstimate !== undefined &&
      `${maskErrorEstimate.toExponential(1)} where the mask is judged`,
    errorEstimate !== undefined && `${errorEstimate.toExponential(1)} over the whole plotted sweep`,
  ].filter(Boolean);
  const method =
    estimates.length > 0 && model === 'fullwave'
      ? `Solved by the fullwave model, with an estimated error of ${estimates.join(' and ')}, in any complex S-parameter.`
      : !notice && 'Solved by the fullwave model.';
  const state = verdict?.met === false ? 'missed' : notice ? 'unverified' : verdict ? 'met' : '';
  return tag(
    'p',
    { class: `verdict ${state}`.trim() },
    tag('strong', {}, verdict ? headline(verdict) : 'No mask to meet'),
    [verdict && describeCoverage(verdict), method, notice].filter(Boolean).join(' '),
  );
}

const MAX_CELLS = 20;

/** One picture for each distinct pattern, under the numbers of the layers that have it. */
function unitCells(stack: Stack, lengthUnit: string): Markup[] {
  const patterns = new Map<string, { sheet: Sheet; numbers: number[] }>();
  stack.layers.forEach((sheet, index) => {
    if (!isSheet(sheet)) return;
    const key = JSON.stringify([
      sheet.kind,
      sheet.period,
      sheet.ratio,
      sheet.shift ?? [0, 0],
      sheet.pattern,
      sheet.loads?.map(({ at, size }) => [at, size]),
    ]);
    patterns.set(key, { sheet, numbers: [...(patterns.get(key)?.numbers ?? []), index + 1] });
  });
  if (patterns.size > MAX_CELLS) return [];
  return [...patterns.values()].map(({ sheet, numbers }) =>
    tag(
      'figure',
      {},
      tag('figcaption', {}, `${numbers.length > 1 ? 'Layers' : 'Layer'} ${numbers.join(', ')}`),
      unitCellMarkup(sheet, { lengthUnit, size: CELL_WIDTH }),
    ),
  );
}

function stackUpSection(stack: Stack, lengthUnit: string): Content {
  const layers = stack.layers.map((layer, index) => {
    const { name, sizes, material, shapes = [], loads = [] } = layerWords(layer, lengthUnit);
    const named = layer.kind === 'slab' && layer.material !== undefined;
    return [
      String(index + 1),
      named ? 'Slab' : name,
      [sizes.join(', '), ...shapes, ...loads].join('; '),
      named ? `${name}: ${material}` : material,
    ];
  });
  const isFlat = stack.layers.some((layer) => isSheet(layer) && !layer.thickness);
  const table = {
    columns: ['No.', 'Layer', 'Dimensions', 'Material'],
    rows: [
      ['', 'Incident', '', mediumText(stack.incident)],
      ...layers,
      ['', 'Exit', '', mediumText(stack.exit)],
    ],
    note: `Total thickness ${lengthText(totalThickness(stack), lengthUnit)}.${isFlat ? ' The metal of a sheet has no thickness unless one is given.' : ''}`,
  };
  const cells = unitCells(stack, lengthUnit);
  return section(
    'Stack-up',
    false,
    tag('figure', {}, crossSectionMarkup(stack, { lengthUnit, width: 680 })),
    tableMarkup(table),
    tag('div', { class: 'cells' }, cells),
    cells.length > 0 &&
      tag(
        'p',
        { class: 'note' },
        `Cells are ${CELL_VIEW}. Artwork shows them from the incident side.`,
      ),
  );
}

/** What a report holds. Every string is shown as text. */
export interface Report {
  readonly title: string;
  /** The command that reproduces the result from the design file. */
  readonly command?: string;
  readonly designFile: { readonly name: string; readonly text: string };
  readonly stack: Stack;
  /** Its first response names the model, and has the sweep's error estimate and warnings. */
  readonly plot: ResponsePlot;
  readonly verdict?: Verdict;
  /** The estimated error in S where the mask was judged, if that took a solve of its own. */
  readonly maskErrorEstimate?: number;
  readonly warnings: readonly Warning[];
  /** Such as `mil`. The default suits the stack. */
  readonly lengthUnit?: string;
  /** Short facts that stand under the verdict, such as the seed or the yield. */
  readonly facts?: readonly (readonly [label: string, text: string])[];
  readonly tables?: readonly ReportTable[];
  readonly charts?: readonly Chart[];
  /** The currents on the sheets at one frequency. */
  readonly currents?: FieldPicture;
  /** The program and its version. */
  readonly generator?: string;
}

/** The page runs no script and loads nothing, and tells the browser to hold it to that. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

function head(title: string): Markup {
  return tag(
    'head',
    {},
    tag('meta', { charset: 'utf-8' }),
    tag('meta', { 'http-equiv': 'Content-Security-Policy', content: POLICY }),
    tag('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    tag('link', { rel: 'icon', href: 'data:,' }),
    tag('title', {}, title),
    tag('style', {}, REPORT_STYLE),
  );
}

function chartSection(title: string, chart: Chart): Content {
  // Up to three panels stay legible when they are shrunk to share a page with the verdict.
  const size = { class: chart.panels.length <= 3 ? 'half-page' : undefined };
  return section(title, true, tag('figure', size, chartMarkup({ ...chart, title: undefined })));
}

function currentsSection(picture: FieldPicture): Content {
  return section(
    `Currents at ${formatQuantity(picture.frequencyHz, 'frequency')}`,
    false,
    fieldRows(picture).map((row) => tag('figure', {}, row)),
    tag('p', { class: 'note' }, FIELD_LEGEND.join(' ')),
  );
}

function reproduction({ command, designFile }: Report): Content {
  // HTML drops a line break that comes straight after <pre>, so the text's own first one is safe.
  const listing = (text: string): Markup => tag('pre', {}, `\n${text}`);
  return section(
    'To reproduce',
    designFile.text.split('\n').length <= FEW_ROWS,
    command && [tag('h3', {}, 'Command'), listing(command)],
    tag('h3', {}, `Design file: ${designFile.name}`),
    listing(designFile.text),
  );
}

/** The report's own warnings, and then those that only the plotted sweep has. */
function warningTexts({ warnings, plot }: Report): string[] {
  const own = warnings.map(({ message }) => message);
  const ofSweep = plot.responses[0].warnings.filter(({ message }) => !own.includes(message));
  return [...own, ...ofSweep.map(({ message }) => `Over the plotted sweep: ${message}`)];
}

/** One self-contained HTML page for a design review. It prints on A4. */
export function renderReport(report: Report): string {
  const { title, stack, plot, facts = [], tables = [], charts = [] } = report;
  const chart = responseChart(plot);
  const warnings = warningTexts(report);
  const verdict = report.verdict?.bands.length ? report.verdict : undefined;
  const body = [
    tag('h1', {}, title),
    verdictBox(verdict, plot.responses[0], report.maskErrorEstimate),
    facts.length > 0 &&
      tag(
        'dl',
        {},
        facts.map(([label, text]) => [tag('dt', {}, label), tag('dd', {}, text)]),
      ),
    warnings.length > 0 &&
      section(
        'Warnings',
        false,
        tag(
          'ul',
          {},
          warnings.map((message) => tag('li', {}, message)),
        ),
      ),
    chartSection('Response', chart),
    verdict && marginsSection(verdict),
    tables.map((table) => section(table.title, table.rows.length <= FEW_ROWS, tableMarkup(table))),
    charts.map((extra) => chartSection(extra.title ?? extra.panels[0]?.y.label, extra)),
    report.currents && currentsSection(report.currents),
    stackUpSection(stack, report.lengthUnit ?? lengthUnitOf(stack)),
    reproduction(report),
  ];
  const footer = report.generator && tag('footer', {}, `Written by ${report.generator}.`);
  const page = tag(
    'html',
    { lang: 'en' },
    head(title),
    tag('body', {}, tag('main', {}, body), footer),
  );
  return `<!doctype html>\n${page.markup}\n`;
}
