import { Command, CommanderError } from 'commander';
import { messageOf } from '../base/errors.js';
import { send } from '../base/send.js';
import { printable } from '../base/wording.js';
import { FmuError, UsageError } from '../index.js';
import { convertCommand, csvExport2Command, exportCommand } from './commands/export.js';
import { collect, params, volumes } from './commands/files.js';
import { grid, gridMap, regions, surface } from './commands/grids.js';
import { check, coverage, misfit, rft, wells } from './commands/observations.js';
import { plot, report } from './commands/plot.js';
import { correlate, representative, tornado } from './commands/sensitivities.js';
import { status } from './commands/status.js';
import { events, keys, npv, rates, smry, stats } from './commands/summary.js';
import { formatExamples } from './define.js';
import { isClosedPipe } from './output.js';
import { CheckFailure } from './task.js';
import manifest from '../../package.json' with { type: 'json' };

const COMMANDS = [
  keys,
  smry,
  stats,
  rates,
  events,
  npv,
  params,
  collect,
  status,
  grid,
  regions,
  gridMap,
  surface,
  volumes,
  rft,
  misfit,
  coverage,
  correlate,
  tornado,
  representative,
  wells,
  check,
  plot,
  report,
  convertCommand,
  exportCommand,
  csvExport2Command,
];

const EXAMPLES = [
  'keys /scratch/case',
  'stats /scratch/case -k FOPT -t yearly',
  'smry "/scratch/case/realization-*/iter-0" -k "F*" -t monthly -o smry.parquet',
  'status /scratch/case',
  'smry --help',
];

const SIGNALS: Record<string, number> = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/**
 * Makes a command refuse a flag that would replace an earlier one, as in `-t yearly -t monthly` or `-x -X`. A flag whose
 * value is a list, as with `Flag.repeated` and `Flag.list`, has added to the earlier one and passes.
 */
function refuseRepeats(command: Command): void {
  const given = new Map<string, string>();
  for (const option of command.options) {
    const name = option.attributeName();
    // Commander's own listener came first, so the value has been parsed.
    command.on(`option:${option.name()}`, (value?: string | null) => {
      const words = [option.long, value].filter((word) => typeof word === 'string').join(' ');
      const earlier = given.get(name) ?? words;
      given.set(name, words);
      if (earlier === words || Array.isArray(command.getOptionValue(name))) return;
      command.error(`error: ${command.name()} takes only one of "${earlier}" and "${words}".`);
    });
  }
}

/** `writeOut` gets the help and the version. */
export function createProgram(writeOut?: (text: string) => void): Command {
  const program = new Command('fmu-frames')
    .description(
      'Tables from the realizations that ERT leaves on disk. Every option has a short form, since ERT reads -- as a comment.',
    )
    .usage('COMMAND SOURCE [options]')
    .version(manifest.version)
    .addHelpText('after', formatExamples(EXAMPLES))
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      writeOut,
      outputError: (text, write) => write(printable(text.replace(/^error:/, 'fmu-frames:'))),
    })
    .exitOverride();
  for (const make of COMMANDS) program.addCommand(make().copyInheritedSettings(program));
  for (const command of program.commands) refuseRepeats(command);
  return program;
}

/** Commander does not notice a write that fails, so its text is sent afterwards. */
async function runProgram(args: readonly string[]): Promise<void> {
  const texts: string[] = [];
  try {
    await createProgram((text) => texts.push(text)).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError) || error.exitCode) throw error;
    await send(process.stdout, Buffer.from(texts.join('')));
  }
}

/** Runs a command line, and returns the exit code: 0 for success, 1 for bad data, 2 for bad usage and 3 for a failed check. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    await runProgram(args);
    return 0;
  } catch (error) {
    if (isClosedPipe(error)) return 0;
    if (error instanceof CommanderError) return 2;
    if (typeof error === 'string' && error in SIGNALS) return SIGNALS[error];
    const known = error instanceof FmuError;
    const detail = !known && process.env.FMU_FRAMES_DEBUG && error instanceof Error ? error.stack : undefined;
    const message = known
      ? error.message
      : (detail ?? `unexpected error: ${messageOf(error)} (set FMU_FRAMES_DEBUG=1 to see where)`);
    process.stderr.write(`fmu-frames: ${printable(message)}\n`);
    if (error instanceof CheckFailure) return 3;
    return error instanceof UsageError ? 2 : 1;
  }
}
