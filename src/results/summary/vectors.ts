import { type Call, CallError, noneHas } from '../../base/call.js';
import { formatSubject } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { formatList, suggest } from '../../base/wording.js';
import type { Catalog } from '../../eclipse/summary/catalog.js';
import { standardKey } from '../../eclipse/summary/keys.js';
import type { VectorKind } from '../../series/resample.js';
import { checkCalculations, describeLack, unknownOperand, warnOfFewerOperands } from './calculated.js';
import type { OpenRun } from './open.js';
import type { SmryRequest } from './options.js';
import { Selection, toVector, type Vector } from './run/summary.js';

/** Each layout that the runs have, and the first run that has it. */
function layoutsOf(runs: readonly OpenRun[]): Map<Catalog, OpenRun> {
  const layouts = new Map<Catalog, OpenRun>();
  for (const run of runs) if (!layouts.has(run.summary.catalog)) layouts.set(run.summary.catalog, run);
  return layouts;
}

/** The keys that a pattern stands for in any of the runs, in the order of the files. */
export function matchKeys(runs: readonly OpenRun[], pattern: string): string[] {
  // Files may spell one vector in two ways, and the first spelling is kept.
  const keys = new Map<string, string>();
  for (const catalog of layoutsOf(runs).keys()) {
    for (const key of catalog.match(pattern)) if (!keys.has(standardKey(key))) keys.set(standardKey(key), key);
  }
  return [...keys.values()];
}

export function unknownVector(runs: readonly OpenRun[], pattern: string, call: Call): NotFoundError {
  const ofOperand = unknownOperand(runs, pattern);
  if (ofOperand) return ofOperand;
  const what = hasWildcard(pattern) ? `a vector that matches ${pattern}` : `the vector ${pattern}`;
  const nearest = suggest(pattern.replace(/\*/g, ''), matchKeys(runs, '*'));
  return new NotFoundError('unknown-key', noneHas(call, `${what}.${nearest}`));
}

function describe(key: string, layouts: ReadonlyMap<Catalog, OpenRun>, kind: VectorKind | undefined): Vector {
  let found: { meta: Vector['meta']; run: OpenRun } | undefined;
  for (const [catalog, run] of layouts) {
    if (catalog.columnOf(key) < 0) continue;
    const meta = catalog.meta(key);
    if (found?.meta.unit && meta.unit && meta.unit !== found.meta.unit) {
      const where = ({ subject }: OpenRun) => formatSubject([{ ...subject, code: '', message: '' }]);
      throw new CallError(
        'unit-mismatch',
        `${key} is in ${found.meta.unit} in ${where(found.run)}, but in ${meta.unit} in ${where(run)}.`,
        { path: run.subject.path },
      );
    }
    if (!found?.meta.unit) found = { meta, run };
  }
  const { meta } = found as Pick<Vector, 'meta'>;
  return toVector(key, meta, kind);
}

/** The vectors that a request asks for, in the order of its patterns. Units must agree between realizations. */
export function findVectors(runs: readonly OpenRun[], { patterns, kinds }: SmryRequest, call: Call): Vector[] {
  checkCalculations(runs, patterns);
  const match = (pattern: string) => {
    const matches = matchKeys(runs, pattern);
    if (!matches.length && !hasWildcard(pattern)) throw unknownVector(runs, pattern, call);
    return matches;
  };
  const matches = patterns.map(match);
  const keys = new Set(matches.flat());
  const unmatched = patterns.filter((_, n) => !matches[n].length);
  if (!keys.size) throw unknownVector(runs, unmatched[0], call);
  if (unmatched.length) call.warn({}, 'no-match', `no vector matches ${formatList(unmatched)}`);

  const overrides = new Map(kinds.flatMap(([pattern, kind]) => match(pattern).map((key) => [key, kind])));
  const layouts = layoutsOf(runs);
  return Array.from(keys, (key) => describe(key, layouts, overrides.get(key)));
}

/** The vectors as a selection, with a diagnostic for each run that lacks or repeats some of them. */
export function toSelection(runs: readonly OpenRun[], vectors: readonly Vector[], call: Call): Selection {
  const selection = new Selection(vectors);
  const keys = new Set(vectors.map(({ key }) => key));
  for (const { subject, summary } of runs) {
    const { missing: places, repeated } = selection.locate(summary.catalog);
    const missing = places.map((place) => describeLack(summary, vectors[place].key));
    if (missing.length)
      call.warn(subject, 'missing-vector', `it lacks ${formatList(missing, 5)}, so those values are missing`);
    if (repeated.length)
      call.warn(
        subject,
        'duplicate-key',
        `its summary lists ${formatList(repeated, 5)} more than once, and the last is used`,
      );
  }
  warnOfFewerOperands(runs, keys, call);
  return selection;
}
