import { Command } from 'commander';
import { setCommand } from '../base/command-names.js';
import { formatOfPath } from '../base/table-formats.js';
import { type OpenedSource, type Results, type SourceOptions, UsageError } from '../index.js';
import { type CommonValues, SOURCE_FLAGS, tableFlags, WARNING_FLAGS } from './common-flags.js';
import type { Flag, Flags, ValuesOf } from './flag.js';
import { deriveByFlags, openByFlags } from './source.js';
import { runTask, type Task } from './task.js';

/** What the help says of a command. */
interface CommandHelp {
  readonly name: string;
  readonly summary: string;
  /** Command lines, without the program's name. */
  readonly examples: readonly string[];
}

/** A command in progress that has opened its SOURCE. `Own` are its own flags. */
export interface SourceTask<Own extends Flags = Record<never, never>> extends Task {
  readonly flags: CommonValues & ValuesOf<Own>;
  /** SOURCE with what came with it, such as observations. */
  readonly opened: OpenedSource;
}

/** What a command that takes a SOURCE is. */
interface Definition<Own extends Flags> extends CommandHelp {
  /** Its own flags. Unless `output` is one, it gives a table and gets the flags for that. */
  readonly flags: Own;
  /** Set if a last argument follows SOURCE. One that is optional and left out is empty. */
  readonly operand?: { readonly name: string; readonly description: string; readonly optional?: boolean };
  /** The files that it writes besides tables. */
  readonly alsoWrites?: { readonly extensions: RegExp; readonly examples: readonly string[] };
  /** Any options of its own for opening SOURCE. */
  readonly opensWith?: (task: Omit<SourceTask<Own>, 'opened'>) => SourceOptions;
  /** Whether it prints no data, so that under ERT its warnings can go to stdout. By default, if it has `-o`. */
  readonly isStdoutFree?: (flags: CommonValues) => boolean;
  /** Set if it relates results to parameters, so that with `--minus` it needs SOURCE's own. So does `-p`. */
  readonly needsParameters?: boolean;
  /** `source` is as `--select`, `--calculate` and `--minus` make it. */
  run(source: Results, task: SourceTask<Own>, operand: string): Promise<void>;
}

const SOURCE =
  "a case root, ERT's config, a glob of runpaths, one runpath or simulator file, a runpath file, a saved ensemble, or ERT's storage";

export function formatExamples(examples: readonly string[]): string {
  return `\nExamples:\n${examples.map((example) => `  fmu-frames ${example}`).join('\n')}`;
}

/** A command with flags under each heading of its help. `act` gets their values and the arguments. */
export function newCommand(
  { name, summary, examples }: CommandHelp,
  groups: Record<string, Flags>,
  act: (flags: CommonValues, args: string[]) => Promise<void>,
): Command {
  const command = new Command(name).description(summary).addHelpText('after', formatExamples(examples));
  const all: Record<string, Flags> = { ...groups, 'Warnings and limits:': WARNING_FLAGS };
  for (const [heading, group] of Object.entries(all)) {
    for (const flag of Object.values(group)) command.optionsGroup(heading).addOption(flag);
  }
  const flags = Object.values(all).flatMap((group) => Object.entries(group));
  return command.action(() => {
    setCommand(name, spellingsOf(flags));
    const values = flags.map(([key, flag]) => [key, command.getOptionValue(flag.attributeName()) as unknown]);
    return act(Object.fromEntries(values) as CommonValues, [...command.args]);
  });
}

/** A command's flags as they are typed, by the name of the library's option that each sets. */
function spellingsOf(flags: readonly [string, Flag<unknown>][]): Map<string, string> {
  const spellings = new Map([['expression', '--select']]);
  for (const [key, flag] of flags) {
    const long = `--${flag.name()}`;
    spellings.set(key, long);
    if (!flag.negate) spellings.set(flag.attributeName(), long);
  }
  return spellings;
}

/** A function that makes the command. */
export function defineCommand<Own extends Flags>(definition: Definition<Own>): () => Command {
  const { name, operand, alsoWrites } = definition;
  const givesTable = !('output' in definition.flags);
  const groups = {
    'Options:': definition.flags,
    'Output:': givesTable ? tableFlags(alsoWrites?.examples) : {},
    'Source:': SOURCE_FLAGS,
  };
  const act = async (values: CommonValues, sources: string[]) => {
    const flags = values as SourceTask<Own>['flags'];
    if (operand && !operand.optional && sources.length < 2)
      throw new UsageError('bad-option', `${name} needs SOURCE and ${operand.name}`);
    const last = (operand && sources.length > 1 ? sources.pop() : undefined) ?? '';
    // A wrong extension is refused before the work, not after it.
    if (givesTable && values.output !== undefined && !alsoWrites?.extensions.test(values.output))
      formatOfPath(values.output, alsoWrites?.examples);
    const work = async (task: Task) => {
      const opened = await openByFlags(task, definition.opensWith?.({ ...task, flags }));
      const source = await deriveByFlags(opened.results, task, definition.needsParameters ?? Boolean(flags.parameters));
      await definition.run(source, { ...task, flags, opened }, last);
    };
    await runTask(name, sources, flags, work, definition.isStdoutFree?.(flags));
  };
  const last = operand?.optional ? `[${operand.name}]` : operand?.name;
  return () =>
    newCommand(definition, groups, act)
      .argument('<source...>', operand ? `${SOURCE}; and last, ${operand.description}` : SOURCE)
      .usage(last ? `SOURCE ${last} [options]` : 'SOURCE [options]');
}
