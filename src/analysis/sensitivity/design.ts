import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import { findMember, type Part } from '../../model/scope.js';
import { subjectOf } from '../../realization/member.js';
import { formatCell } from '../../table/cells.js';
import { findColumn } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { fetchData } from '../../results/tables/fetch.js';

/** The realizations of a one-by-one design, by `SENSNAME` and then `SENSCASE`. */
export type Design = ReadonlyMap<string, ReadonlyMap<string, readonly number[]>>;

/** The design in a part's parameters, less the cases named `skip`. */
export async function loadDesign(part: Part, call: Call): Promise<Design> {
  const table = await fetchData(part, PARAMETERS_KEY, 'loadTxt', call);
  const [names, cases] = ['SENSNAME', 'SENSCASE'].map((wanted) => {
    const column = findColumn(table, fullParameterName(table, wanted));
    if (column) return column;
    const advice = 'For an ensemble where all parameters vary at once, use correlate.';
    throw new NotFoundError(
      'no-design',
      `${call.name} needs a one-by-one design, but there is no parameter ${wanted}. ${advice}`,
    );
  });
  const design = new Map<string, Map<string, number[]>>();
  realsOf(table).forEach((realization, row) => {
    const [name, label] = [formatCell(names, row), formatCell(cases, row)];
    if (name === null || label === null) {
      const subject = subjectOf(part.name, findMember(part, realization) ?? { realization });
      call.warn(subject, 'missing-value', 'it has no SENSNAME or no SENSCASE, so it is left out');
    } else if (label.toLowerCase() !== 'skip') {
      const own = design.get(name) ?? new Map<string, number[]>();
      design.set(name, own.set(label, [...(own.get(label) ?? []), realization]));
    }
  });
  return design;
}
