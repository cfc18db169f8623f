// The flags that commands on several subjects share.
import type { Statistic } from '../index.js';
import { Flag, type ValuesOf } from './flag.js';

/** For the commands that give a table. */
export function tableFlags(otherExtensions: readonly string[] = []) {
  const extensions = [...otherExtensions, '.csv, .xlsx, .arrow, .parquet or .json'].join(', ');
  const formats = ['table', 'csv', 'json', 'arrow', 'parquet'] as const;
  return {
    output: Flag.text('-o, --output <file>', `write a ${extensions} file`),
    format: Flag.choice(
      '-F, --format <format>',
      'the format on stdout (default: table on a terminal, else csv)',
      formats,
    ),
    keepFormulas: Flag.toggle(
      '-U, --keep-formulas',
      'in CSV, do not put an apostrophe before text that looks like a formula',
    ),
  };
}

/** They choose realizations, and the simulator's case in each. */
export const REALIZATION_FLAGS = {
  realizations: Flag.repeated('-r, --realizations <ranges>', 'only these, such as 0-9,15 (repeatable)'),
  select: Flag.repeated(
    '-J, --select <expression>',
    `only those whose parameters fit, such as "SENSNAME == 'rms_seed'" (repeatable)`,
  ),
  eclbase: Flag.text('-e, --eclbase <path>', 'the simulator case in each runpath, such as "eclipse/model/CASE-*"'),
};

/** They choose within SOURCE. */
export const SOURCE_FLAGS = {
  ...REALIZATION_FLAGS,
  ensembles: Flag.list('-i, --ensemble <name>', 'only this ensemble, such as iter-0 or 0 (repeatable)'),
  experiment: Flag.text('-E, --experiment <name>', "the experiment in ERT's storage (default: the latest)"),
  realIdxRegexp: Flag.text(
    '-R, --real-regexp <regexp>',
    'finds the index in a folder name (default: "realization-(\\d+)")',
  ),
  iterRegexp: Flag.text('-I, --iter-regexp <regexp>', 'finds the iteration in a folder name (default: "iter-(\\d+)")'),
};

export const WARNING_FLAGS = {
  strict: Flag.toggle('-S, --strict', 'fail where there would be a warning'),
  warnings: Flag.text('-W, --warnings <file>', 'also write the warnings as a table'),
  quiet: Flag.toggle('-Q, --quiet', 'print no warnings and no progress'),
  limit: Flag.repeated('-L, --limit <name=number>', 'change a limit, such as resultBytes=16e9 (repeatable)'),
};

export const CALCULATE = Flag.repeated(
  '-D, --calculate <name=expression>',
  'one more vector, such as "OE=FOPT+FGPT/1000" (repeatable)',
);
export const MINUS = Flag.text(
  '-M, --minus <ensemble>',
  'subtract this ensemble of SOURCE, or another SOURCE, realization by realization',
);
export const PRIOR = Flag.text(
  '-P, --prior <ensemble>',
  'the prior: an ensemble of SOURCE, or another SOURCE (default: the first iteration)',
);
export const WHERE = Flag.repeated(
  '-w, --where <column=values>',
  'sum only these rows, such as ZONE=Upper,Lower (repeatable)',
);
export const CONVENTION = Flag.choice(
  '-c, --convention <name>',
  'oil makes p10 the high value (default: statistical)',
  ['statistical', 'oil'],
);

export const statisticsFlag = (description: string) => Flag.list<Statistic>('-s, --statistics <names>', description);

type CommonFlags = ReturnType<typeof tableFlags> & typeof SOURCE_FLAGS & typeof WARNING_FLAGS;

/** What every command acts on in the same way, if it has the flag. */
export type CommonValues = Partial<ValuesOf<CommonFlags & { calculate: typeof CALCULATE; minus: typeof MINUS }>>;
