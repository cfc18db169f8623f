// Reads what a report embeds for its script, as the script does.
import { inflateSync } from 'node:zlib';
import { unpackFloats } from '../../src/report/embedded/values.js';
import { parsePage } from './figures.js';

export function openReport(html) {
  const page = parsePage(html);
  const inflate = (id) => inflateSync(Buffer.from(page.getElementById(id).textContent, 'base64'));
  const data = JSON.parse(inflate('page-data').toString());
  const { explorer, runs } = data;
  const keys = explorer?.vectors.map(({ key }) => key) ?? [];
  function valuesOf(key) {
    const all = unpackFloats(inflate(`vector-${keys.indexOf(key)}`), explorer.isRounded);
    const row = (n) => all.subarray(n * explorer.times.length, (n + 1) * explorer.times.length);
    const vector = explorer.vectors[keys.indexOf(key)];
    return {
      explorer,
      vector,
      byRun: runs.map((_, n) => row(n)),
      history: vector.hasHistory ? row(runs.length) : undefined,
    };
  }
  return { page, data, keys, valuesOf };
}
