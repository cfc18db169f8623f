/** A whole number with thousands separators. `toLocaleString` would load ICU data, which is slow. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3}){1,7}$)/g, ',');
}

/** The first few names, and how many more there are. */
export function formatList(names: readonly (string | number)[], most = 8): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${formatCount(names.length - most)} more` : shown;
}

/** Indices as ranges: `0-3, 7`. */
export function formatRanges(indices: Iterable<number>, most = 20): string {
  const ranges: [number, number][] = [];
  for (const index of [...new Set(indices)].sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  return formatList(
    ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)),
    most,
  );
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, n) => n);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(previous[j + 1] + 1, row[j] + 1, previous[j] + (a[i] === b[j] ? 0 : 1)));
    }
    previous = row;
  }
  return previous[b.length];
}

/** A sentence to append to an error, with its leading space: the names nearest to `wanted`. Empty if there are none. */
export function suggest(wanted: string, names: Iterable<string>): string {
  const target = wanted.slice(0, 80).toLowerCase();
  const nearest = [...new Set(names)]
    .map((name) => {
      const lower = name.slice(0, 200).toLowerCase();
      const distance = editDistance(target, lower);
      return { name, distance: target.length > 2 && lower.includes(target) ? Math.min(distance, 1.5) : distance };
    })
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 4);
  return nearest.length ? ` Nearest: ${nearest.map(({ name }) => name).join(', ')}.` : '';
}

/** Text with its control characters spelled out, so that what comes from users' files cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
