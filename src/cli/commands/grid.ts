import { EnsembleSet, type GridOptions, UsageError, writeGrdecl } from '../../index.js';
import { defineCommand } from '../define.js';
import { choice, listed, parseNumberFlag, repeated, toAggOptions, toPairs } from '../flags.js';
import { emitFrame } from '../output.js';
import { addCellFlags, addReportFlags, type CellFlags, toCellOptions } from './cells.js';

interface GridFlags extends CellFlags, Pick<GridOptions, 'activeOnly' | 'geometry'> {
  keys?: string[];
  list?: 'properties' | 'reports';
  fill?: number;
  keyword?: string[];
}

const GRDECL = /\.(grdecl|inc)$/i;

export const grid = defineCommand<GridFlags>({
  name: 'grid',
  summary: 'cell properties aggregated over each ensemble, as a table or GRDECL',
  examples: [
    'grid /scratch/case -l properties',
    'grid /scratch/case -i iter-0 -k PORO,PRESSURE -d 2025-01-01 -s mean,std -A -o cells.parquet',
    'grid /scratch/case -i iter-3 -D "HC=DZ*PORO*SOIL" -d last -a first -s p10 -o change.parquet',
    'grid /scratch/case -i iter-3 -k PERMX -s p10 -o permx.grdecl',
  ],
  output: { extensions: GRDECL, examples: ['.grdecl'] },
  calculatesCells: true,
  flags(command) {
    command.option('-k, --keys <names>', 'properties, such as PERMX or PRESSURE (repeatable)', listed);
    addCellFlags(addReportFlags(command), 'mean, median, mode, min, max, std, pNN (default: mean; mode of integers)')
      .option('-A, --active-only', 'only the cells that are active in some realization')
      .addOption(
        choice('-g, --geometry <kind>', 'the coordinates to give (default: corners)', ['corners', 'centre', 'none']),
      )
      .addOption(choice('-l, --list <what>', 'list what there is', ['properties', 'reports']))
      .option(
        '-f, --fill <number>',
        'in GRDECL, the value of cells that have none; needed if any is active',
        parseNumberFlag,
      )
      .option('-K, --keyword <column=keyword>', "in GRDECL, a column's keyword (repeatable)", repeated);
  },
  async run(source, task) {
    const { keys: props, activeOnly, list, output = '', fill, keyword } = task.flags;
    if (list === 'reports') return emitFrame(await source.getUnrstReportDates(task.options), task);
    if (list === 'properties') return emitFrame(await source.getGridProperties(task.options), task);
    const isGrdecl = GRDECL.test(output);
    const ensembles = source instanceof EnsembleSet ? source.ensembleNames : [];
    if (isGrdecl && ensembles.length > 1) {
      throw new UsageError(
        'bad-option',
        `A GRDECL file holds one ensemble. Choose it with -i: ${ensembles.join(', ')}.`,
      );
    }
    const geometry = isGrdecl ? 'none' : task.flags.geometry;
    const options = { ...toCellOptions(task), ...toAggOptions(task.flags) };
    const frame = await source.getEclgrid({ props, activeOnly, geometry, ...options });
    // On a narrow terminal the corners give way to the properties.
    const keep = frame.columns.filter((name) => !/^([xyz][1-8]|cell_[xyz])$/.test(name));
    if (!isGrdecl) return emitFrame(frame, task, keep);
    const keywords = await writeGrdecl(output, frame, {
      fill,
      keywords: toPairs('--keyword', keyword),
      ...task.options,
    });
    task.say(`Wrote ${keywords.join(', ')} to ${output}`);
  },
});
