// Reads what a report embeds for its script, as the script does.
import { inflateSync } from 'node:zlib';
import { unpackFloats } from '../../src/report/shared/page-data.js';
import { parsePage } from './figures.js';

export function openReport(html) {
  const page = parsePage(html);
  const inflate = (id) => inflateSync(Buffer.from(page.getElementById(id).textContent, 'base64'));
  const data = JSON.parse(inflate('page-data').toString());
  const { explorer } = data;
  const keys = explorer?.vectors.map(({ key }) => key) ?? [];
  function valuesOf(key) {
    const all = unpackFloats(inflate(`vector-${keys.indexOf(key)}`), explorer.isRounded);
    const { length } = explorer.times;
    const rows = Array.from({ length: all.length / length }, (_, n) => all.subarray(n * length, (n + 1) * length));
    return { explorer, vector: explorer.vectors[keys.indexOf(key)], rows };
  }
  return { page, data, keys, valuesOf };
}
