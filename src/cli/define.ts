import type { Command } from 'commander';
import { formatOfPath } from '../base/table-formats.js';
import type { OpenedSource, Results, SourceOptions } from '../index.js';
import { deriveByFlags } from './derive.js';
import { addRunFlags, addSourceFlags, addTableFlags, type CommonFlags } from './flags.js';
import { openByFlags } from './source.js';
import { runTask, type Task } from './task.js';

/** What a command that takes a SOURCE is. */
export interface Definition<Flags extends CommonFlags> {
  readonly name: string;
  readonly summary: string;
  /** Command lines, without the program's name. */
  readonly examples: readonly string[];
  /** Adds its own flags. */
  readonly flags?: (command: Command) => void;
  /** Set if a last argument follows SOURCE. One that is optional and left out is empty. */
  readonly operand?: { readonly name: string; readonly description: string; readonly optional?: boolean };
  /** `own` if it adds any output flags itself. Otherwise it gives a table, and may also write `extensions`. */
  readonly output?: 'own' | { readonly extensions: RegExp; readonly examples: readonly string[] };
  /** Any options of its own for opening SOURCE. */
  readonly opensWith?: (task: Task<Flags>) => SourceOptions;
  /** Whether it prints no data, so that under ERT its warnings can go to stdout. By default, if it has `-o`. */
  readonly isStdoutFree?: (flags: Flags) => boolean;
  /** Set if it relates results to parameters, so that with `--minus` it needs SOURCE's own. So does `-p`. */
  readonly needsParameters?: boolean;
  /** Set if its `--calculate` defines cell properties, and not vectors. */
  readonly calculatesCells?: boolean;
  /** `source` is as `--calculate` and `--minus` make it. `opened` is SOURCE with what came with it, such as observations. */
  run(source: Results, task: Task<Flags>, operand: string, opened: OpenedSource): Promise<void>;
}

const SOURCE =
  "a case root, ERT's config, a glob of runpaths, one runpath or simulator file, a runpath file, a saved ensemble, or ERT's storage";

export function formatExamples(examples: readonly string[]): string {
  return `\nExamples:\n${examples.map((example) => `  fmu-frames ${example}`).join('\n')}`;
}

/** A function that adds the command to the program. */
export function defineCommand<Flags extends CommonFlags>(definition: Definition<Flags>): (program: Command) => void {
  const { name, summary, examples, operand, output } = definition;
  return (program) => {
    const command = program.command(name).description(summary).addHelpText('after', formatExamples(examples));
    command.argument('<source...>', operand ? `${SOURCE}; and last, ${operand.description}` : SOURCE);
    const last = operand?.optional ? `[${operand.name}]` : operand?.name;
    command.usage(last ? `SOURCE ${last} [options]` : 'SOURCE [options]');
    definition.flags?.(command);
    if (output !== 'own') addTableFlags(command, output?.examples);
    addRunFlags(addSourceFlags(command));
    command.action(async (sources: string[], flags: Flags) => {
      if (operand && !operand.optional && sources.length < 2)
        command.error(`error: ${name} needs SOURCE and ${operand.name}`);
      const last = (operand && sources.length > 1 ? sources.pop() : undefined) ?? '';
      // A wrong extension is refused before the work, not after it.
      if (flags.output !== undefined && output !== 'own' && !output?.extensions.test(flags.output))
        formatOfPath(flags.output, output?.examples);
      const work = async (task: Task<Flags>) => {
        const opened = await openByFlags(task, definition.opensWith?.(task));
        const needsParameters = definition.needsParameters ?? 'parameters' in flags;
        const forVectors = definition.calculatesCells ? { ...task, flags: { ...flags, calculate: undefined } } : task;
        const source = await deriveByFlags(opened.results, forVectors, needsParameters);
        await definition.run(source, task, last, opened);
      };
      await runTask(command, { sources, flags }, work, definition.isStdoutFree?.(flags));
    });
  };
}
