import { parsePlainNumber } from '../io/text/numbers.js';
import { floatColumn, type Table, tableOf, textColumn } from '../table/column.js';
import { nameArguments } from './distributions.js';
import { JsonFields } from './fields.js';

/** A scalar parameter of an experiment. */
export interface Prior {
  /** Its name in parameters.txt. */
  readonly column: string;
  /** Its name in the storage. */
  readonly name: string;
  readonly group: string | null;
  /** The file in an ensemble's folder that has its draws. */
  readonly file: string;
  readonly source: string;
  readonly distribution: JsonFields;
}

const DESIGN_GROUP = 'DESIGN_MATRIX';

/** ERT 15 and older kept a prior's arguments as text, and no migration turns them into numbers. */
function withNumbers({ values, path, where }: JsonFields): JsonFields {
  const entries = Object.entries(values).map(([field, value]) => {
    const number = typeof value === 'string' && field !== 'name' ? parsePlainNumber(value.trim()) : NaN;
    return [field, Number.isNaN(number) ? value : number] as const;
  });
  return new JsonFields(Object.fromEntries(entries), path, where);
}

function toPrior(parameter: JsonFields, namesDesignGroup: boolean): Prior {
  const [name, group] = [parameter.text('name'), parameter.optionalText('group')];
  return {
    column: group === DESIGN_GROUP && !namesDesignGroup ? name : `${group || name}:${name}`,
    name,
    group,
    file: 'SCALAR.parquet',
    source: parameter.optionalText('input_source') ?? 'sampled',
    distribution: withNumbers(parameter.object('distribution')),
  };
}

/** Up to storage version 12, a `GEN_KW` is one entry, and has a file of its own. */
function toGroupPriors(parameter: JsonFields): Prior[] {
  const group = parameter.text('name');
  const file = `${group.replaceAll('%', '%25').replaceAll('/', '%2F')}.parquet`;
  return parameter.objects('transform_function_definitions').map((definition) => {
    const [name, keyword] = [definition.text('name'), definition.text('param_name')];
    const distribution = new JsonFields(nameArguments(keyword, definition.list('values')), parameter.path, name);
    // This is how ERT's own migration tells a design matrix.
    const isDesigned = keyword === 'RAW' && parameter.values.update === false;
    return {
      column: `${group}:${name}`,
      name,
      group,
      file,
      source: isDesigned ? 'design_matrix' : 'sampled',
      distribution: withNumbers(distribution),
    };
  });
}

export function toPriors(config: JsonFields): Prior[] {
  const namesDesignGroup = config.values.names_design_group === true;
  return config
    .objects('parameter_configuration')
    .filter((parameter) => parameter.text('type') === 'gen_kw')
    .flatMap((one) =>
      one.has('transform_function_definitions') ? toGroupPriors(one) : toPrior(one, namesDesignGroup),
    );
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
