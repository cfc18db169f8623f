import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Group, Samples } from '../../analysis/samples.js';
import type { Scope } from '../../model/scope.js';
import type { Floats } from '../../series/resample.js';
import { formatCell } from '../../table/cells.js';
import { isNumeric, type Table } from '../../table/column.js';
import { toShortDecimal } from '../../table/digits.js';
import {
  type CellTable,
  type CellValue,
  type ChartContent,
  type ChartCurve,
  type ChartLane,
  DATA_ID,
  type ExplorerData,
  FAN_STATISTICS,
  type PageChart,
  type PageData,
  type PageRun,
  type PageVector,
  type RunQuantity,
} from '../embedded/types.js';
import { Markup, markup } from '../markup.js';
import { isDifference } from '../plots/combination.js';
import { type Band, type Fan, isStepped } from '../plots/fan-data.js';
import type { Point } from '../plots/observed.js';
import { coloursOf, endsOfSeries } from '../svg/colours.js';
import type { Picture } from '../svg/figure.js';

/** Data as an element that a browser neither shows nor runs. Base64 holds no markup, whatever the data does. */
export async function embedBytes(id: string, data: Uint8Array | string): Promise<Markup> {
  const packed = await promisify(deflate)(data);
  return new Markup(`<script type="text/plain" id="${id}">${packed.toString('base64')}</script>\n`);
}

export function toCellTable({ columns, numRows }: Table): CellTable {
  const rows = Array.from({ length: numRows }, (_, row) =>
    columns.map((column) => (isNumeric(column) ? column.values[row] : formatCell(column, row))),
  );
  return { columns: columns.map(({ name }) => name), rows };
}

export function describeForPage(
  { key, meta }: Pick<Fan, 'key' | 'meta'>,
  values: readonly Floats[],
  hasHistory: boolean,
  points: readonly Point[],
): PageVector {
  const observed = points.map(({ time, value, error }) => ({ time, value, error: error > 0 ? error : null }));
  const { unit, isRate, isTotal } = meta;
  return { key, unit, isRate, isTotal, isStepped: isStepped(meta, values), hasHistory, observed };
}

function toCurves({ history }: Fan, bands: readonly Band[]): ChartCurve[] {
  const toShort = (value: number) => toShortDecimal(Math.fround(value));
  const curve = (ensemble: string | null, series: string, times: Float64Array, values: Float64Array) => {
    return { ensemble, series, times: [...times], values: Array.from(values, toShort) };
  };
  return [
    ...bands.flatMap((band) => FAN_STATISTICS.map((series) => curve(band.name, series, band.times, band[series]))),
    ...(history ? [curve(null, 'history', history.times, history.values)] : []),
  ];
}

/** Gathers what the page's script needs to know, as the sections are made: the runs, their values, and the charts. */
export class Embedder {
  readonly runs: PageRun[];
  /** The keys that the charts draw or link to. */
  readonly shownVectors: string[] = [];
  readonly #names: string[];
  readonly #isDifference: boolean;
  readonly #places: Map<string, number>;
  readonly #quantities: RunQuantity[] = [];
  readonly #quantityPlaces = new Map<string, number>();
  readonly #charts: PageChart[] = [];
  /** By key, the content of a fan chart in case the explorer lacks its vector. */
  readonly #drawnCurves = new Map<string, ChartContent>();

  /** `states` are those of the scope's members, in order. */
  constructor({ parts }: Scope, states: readonly string[]) {
    this.#names = parts.map(({ name = '' }) => name);
    this.#isDifference = parts.every(isDifference);
    this.runs = parts
      .flatMap(({ members }, ensemble) => members.map(({ realization }) => ({ ensemble, realization })))
      .map((run, n) => ({ ...run, state: states[n] }));
    this.#places = new Map(this.runs.map(({ ensemble, realization }, run) => [`${ensemble} ${realization}`, run]));
  }

  ensembleOf(name: string): number {
    return this.#names.indexOf(name);
  }

  /** A run's place. A lone realization's tables have no index, and any number then means that run. */
  runOf(ensemble: string, realization: number): number {
    return this.runs.length === 1 ? 0 : (this.#places.get(`${this.ensembleOf(ensemble)} ${realization}`) ?? -1);
  }

  /** Adds values to the quantity of that name, and gives its place. */
  quantity(name: string, kind: RunQuantity['kind'], groups: readonly Group<CellValue>[], isLog = false): number {
    const id = `${kind} ${name}`;
    const place = this.#quantityPlaces.get(id) ?? this.#quantities.length;
    if (place === this.#quantities.length) {
      this.#quantityPlaces.set(id, place);
      this.#quantities.push({ name, kind, isLog, values: this.runs.map(() => null) });
    }
    for (const { name: ensemble, realizations, values } of groups) {
      realizations.forEach((realization, n) => {
        this.#quantities[place].values[this.runOf(ensemble, realization)] = values[n];
      });
    }
    return place;
  }

  /** A lane for each group. */
  lanes(name: string, kind: RunQuantity['kind'], groups: readonly Group<CellValue>[], isLog = false): ChartLane[] {
    const quantity = this.quantity(name, kind, groups, isLog);
    return groups.map((group) => ({ quantity, ensemble: this.ensembleOf(group.name) }));
  }

  /** A picture as an element that the script can find. */
  figure(picture: Picture, content: ChartContent, table?: CellTable): Markup {
    const place = this.#charts.length;
    this.#charts.push({ title: picture.title, layout: picture.layout, content, table });
    return markup`<figure data-chart="${place}">${picture}</figure>`;
  }

  histogram(picture: Picture, { name, kind, groups }: Samples, of: RunQuantity['kind']): Markup {
    return this.figure(picture, { kind: 'lanes', lanes: this.lanes(name, of, groups, kind === 'log') });
  }

  fan(picture: Picture, fan: Fan, bands: readonly Band[], points: readonly Point[]): Markup {
    const minima = bands.map(({ min }) => min);
    const vector = describeForPage(fan, minima, fan.history !== undefined, points);
    this.shownVectors.push(fan.key);
    this.#drawnCurves.set(fan.key, { kind: 'curves', vector, curves: toCurves(fan, bands) });
    return this.figure(picture, {
      kind: 'fan',
      key: fan.key,
      ensembles: bands.map(({ name }) => this.ensembleOf(name)),
    });
  }

  finish(explorer: ExplorerData | undefined, isOilConvention: boolean): Promise<Markup> {
    const [colours, ends] = [coloursOf(this.#names), endsOfSeries(this.#names)];
    for (const { key } of explorer?.vectors ?? []) this.#drawnCurves.delete(key);
    const charts = this.#charts.map((chart) => {
      const curves = chart.content.kind === 'fan' && this.#drawnCurves.get(chart.content.key);
      return curves ? { ...chart, content: curves } : chart;
    });
    const data: PageData = {
      ensembles: this.#names.map((name) => ({ name, colour: colours.get(name) ?? '', isShown: ends.includes(name) })),
      runs: this.runs,
      quantities: this.#quantities,
      charts,
      explorer,
      isOilConvention,
      isDifference: this.#isDifference,
    };
    return embedBytes(DATA_ID, JSON.stringify(data));
  }
}
