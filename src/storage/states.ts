import { join } from 'node:path';
import { FmuError } from '../base/errors.js';
import { kindOfPath } from '../io/folder.js';
import type { RunState } from '../realization/status/index.js';
import { JsonFields } from './fields.js';
import type { EnsembleRecord, ExperimentRecord } from './layout.js';

const BLANK = { step: null, stepIndex: null, stepCount: null, reason: null, stderr: null };
/** The responses that ERT reads from a runpath and keeps in a file named after them. */
const STORED = ['summary', 'gen_data', 'rft', 'seismic'];

/** The `type` in error.json of a realization that was not run. Before storage version 17 it is a number. */
const FAILED_IN_PARENT: readonly unknown[] = ['failure_in_parent', 16];

/** How an ensemble's realizations stand now. The storage cannot tell one that runs from one that waits. */
export class States {
  readonly #responses: string[];
  #snapshot: JsonFields | undefined;

  constructor(
    readonly experiment: ExperimentRecord,
    readonly ensemble: EnsembleRecord,
  ) {
    this.#responses = experiment.config
      .objects('response_configuration')
      .map((response) => response.text('type'))
      .filter((type) => STORED.includes(type));
  }

  /** Undefined if it has not failed, in an experiment that has no responses to tell its success by. */
  of(realization: number): RunState | undefined {
    const folder = join(this.ensemble.folder, `realization-${realization}`);
    const path = join(folder, 'error.json');
    if (kindOfPath(path)) return { ...BLANK, state: 'failure', ...this.#describeFailure(path, realization) };
    if (!this.#responses.length) return undefined;
    const isLoaded = this.#responses.every((type) => kindOfPath(join(folder, `${type}.parquet`)));
    return { ...BLANK, state: isLoaded ? 'success' : 'waiting' };
  }

  #describeFailure(path: string, realization: number): Partial<RunState> {
    let reason = 'it has an error.json';
    try {
      const error = JsonFields.load(path);
      if (FAILED_IN_PARENT.includes(error.values.type))
        return {
          reason: `it was not run, since it has no results in ${this.ensemble.info.prior?.name ?? 'the prior'}`,
        };
      reason = error.text('message').replace(/(?<![:\s])[:\s]+$/, '') || reason;
      return { reason, ...this.#findFailedStep(realization) };
    } catch (error) {
      if (error instanceof FmuError) return { reason };
      throw error;
    }
  }

  /** When an iteration ends, ERT saves its last view of the forward-model steps. */
  #findFailedStep(realization: number): Partial<RunState> {
    const path = join(this.experiment.folder, 'status', `iteration-${this.ensemble.info.iteration}.json`);
    this.#snapshot ??= JsonFields.load(path).object('snapshot').object('reals');
    const listed = this.#snapshot.object(String(realization)).object('fm_steps');
    const steps = Object.keys(listed.values).map((index) => listed.object(index));
    const failed = steps.find((step) => step.values.status === 'Failed');
    if (!failed) return {};
    const reason = failed.optionalText('error')?.trim();
    const [step, stepIndex] = [failed.text('name'), steps.indexOf(failed)];
    return { step, stepIndex, stepCount: steps.length, ...(reason && { reason }) };
  }
}
