import { floatColumn, type Table, tableOf, textColumn } from '../table/column.js';
import type { JsonFields } from './fields.js';

/** A scalar parameter of an experiment. */
export interface Prior {
  /** Its name in parameters.txt. */
  readonly column: string;
  /** Its name in the storage. */
  readonly name: string;
  readonly group: string | null;
  readonly source: string;
  readonly distribution: JsonFields;
}

export function toPriors(config: JsonFields): Prior[] {
  return config
    .objects('parameter_configuration')
    .filter((parameter) => parameter.text('type') === 'gen_kw')
    .map((parameter) => {
      const [name, group] = [parameter.text('name'), parameter.optionalText('group')];
      return {
        column: group === 'DESIGN_MATRIX' ? name : `${group || name}:${name}`,
        name,
        group,
        source: parameter.optionalText('input_source') ?? 'sampled',
        distribution: parameter.object('distribution'),
      };
    });
}

export function priorsTable(priors: readonly Prior[]): Table {
  const text = (name: string, get: (prior: Prior) => string | null) => textColumn(name, priors.map(get));
  const fields = new Set(priors.flatMap(({ distribution }) => Object.keys(distribution.values)));
  fields.delete('name');
  return tableOf([
    text('PARAMETER', ({ column }) => column),
    text('GROUP', ({ group }) => group),
    text('NAME', ({ name }) => name),
    text('SOURCE', ({ source }) => source),
    text('DISTRIBUTION', ({ distribution }) => distribution.text('name')),
    ...Array.from(fields, (field) =>
      floatColumn(
        field.toUpperCase(),
        priors.map(({ distribution }) => Number(distribution.values[field] ?? NaN)),
      ),
    ),
  ]);
}
