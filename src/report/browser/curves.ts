// Unpacks the page's data, and works out the lines and the fans of a vector.
import { groupsOf } from '../../base/group.js';
import { type Fan, type RunLine, toBand } from '../shared/fan.js';
import { DATA_ID, type ExplorerData, type PageData, unpackFloats, vectorId } from '../shared/page-data.js';
import type { PageView } from './view.js';

/** A vector's values at the explorer's dates. */
export interface VectorValues {
  readonly explorer: ExplorerData;
  readonly vector: ExplorerData['vectors'][number];
  /** By run, and then the history. */
  readonly rows: readonly Float32Array[];
}

/** All its curves are at the explorer's dates. */
export interface ExploredFan extends Fan {
  readonly lines: readonly (RunLine & { readonly run: number })[];
  readonly times: readonly number[];
  readonly isRounded: boolean;
}

async function inflate(id: string): Promise<Response> {
  const text = atob(document.getElementById(id)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new Response((await new Response(bytes).blob()).stream().pipeThrough(new DecompressionStream('deflate')));
}

export async function loadPageData(): Promise<PageData> {
  return (await (await inflate(DATA_ID)).json()) as PageData;
}

/** The values of one of the explorer's vectors. They are unpacked only when they are wanted. */
export async function loadVectorValues(data: PageData, key: string): Promise<VectorValues> {
  const explorer = data.explorer as ExplorerData;
  const place = explorer.vectors.findIndex((vector) => vector.key === key);
  const all = unpackFloats(new Uint8Array(await (await inflate(vectorId(place))).arrayBuffer()), explorer.isRounded);
  const { length } = explorer.times;
  const rows = Array.from({ length: all.length / length }, (_, n) => all.subarray(n * length, (n + 1) * length));
  return { explorer, vector: explorer.vectors[place], rows };
}

/**
 * The lines and the fans of some ensembles. With `minus`, each realization has its namesake in that ensemble taken from
 * it, at the dates that both have reached.
 */
export function toFan(
  data: PageData,
  { explorer, vector, rows }: VectorValues,
  shown: readonly string[],
  minus = '',
): ExploredFan {
  const { times, lengths, isCounted, isRounded } = explorer;
  const simulated = data.runs.map((whose, run) => ({
    ...whose,
    run,
    times,
    values: rows[run].slice().fill(NaN, lengths[run]),
  }));
  const bases = new Map(
    simulated.filter(({ ensemble }) => minus && ensemble === minus).map((base) => [base.realization, base]),
  );
  const subtract = (line: (typeof simulated)[number]) => {
    const base = bases.get(line.realization)?.values;
    const values = line.values.map((value, date) => value - (base?.[date] ?? NaN));
    return { ...line, ensemble: `${line.ensemble} − ${minus}`, values };
  };
  const chosen = simulated.filter(({ ensemble }) => shown.includes(ensemble) && !(minus && ensemble === minus));
  const lines = (minus ? chosen.map(subtract) : chosen).filter(({ values }) => values.some(Number.isFinite));
  const bands = groupsOf(lines, ({ ensemble }) => ensemble).map((own) => {
    const counted = own.filter(
      ({ run, realization }) => isCounted[run] && isCounted[bases.get(realization)?.run ?? run],
    );
    // As in `getSmryStats`, a finished run counts until its ensemble ends, though its line stops at its last step.
    const values = (counted.length ? counted : own).map((line) => (minus ? line.values : rows[line.run]));
    return toBand(own[0].ensemble, own[0].colour, times, values);
  });
  if (minus) return { vector: { ...vector, observed: [] }, bands, lines, times, isRounded };
  const history = vector.hasHistory ? { times, values: rows[data.runs.length] } : undefined;
  return { vector, bands, lines, history, times, isRounded };
}

/** What a mode shows of a fan. The lines of `selection` are there in any mode. */
export function inMode(fan: ExploredFan, mode: PageView['mode'], selection: readonly number[] = []): ExploredFan {
  const lines = fan.lines.filter(({ realization }) => mode !== 'fan' || selection.includes(realization));
  return { ...fan, bands: mode === 'lines' ? [] : fan.bands, lines };
}
