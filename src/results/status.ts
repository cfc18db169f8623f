import type { Call } from '../base/call.js';
import { FileError, FmuError, messageOf } from '../base/errors.js';
import { sideBySide } from '../base/side-by-side.js';
import { weightedMembers } from '../model/operands.js';
import type { EnsembleState, ResultsState, StateLookup } from '../model/state.js';
import { stackEnsembles } from '../model/stack.js';
import { type Member, NO_INDEX, subjectOf } from '../realization/member.js';
import { looksLikeRunpath } from '../realization/runpath-signs.js';
import { loadRunState, loadRunStateAsync, type RunState } from '../realization/status/index.js';
import type { Table } from '../table/column.js';
import { tableOfRows } from '../table/from-rows.js';

const WORST_FIRST = ['failure', 'waiting', 'running', 'success'];

function worstOf(states: readonly (RunState | undefined)[]): RunState | undefined {
  const known = states.filter((state) => state !== undefined);
  return known.sort((a, b) => WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state)).at(0);
}

const runsOf = (ensemble: EnsembleState, member: Member) => weightedMembers(ensemble, member).map((one) => one.member);

/** How a member's run stands now, if that is known. A combination's stands as the worst of its operands'. */
export function memberState(ensemble: EnsembleState, member: Member): RunState | undefined {
  return worstOf(runsOf(ensemble, member).map(({ runpath, state }) => (runpath ? loadRunState(runpath) : state)));
}

/** `memberState` without blocking. */
export async function loadMemberState(ensemble: EnsembleState, member: Member, call: Call) {
  const load = async ({ runpath, state }: Member) => (runpath ? loadRunStateAsync(runpath, call) : state);
  return worstOf(await Promise.all(runsOf(ensemble, member).map(load)));
}

/** For a copy of an ensemble, which one unreadable runpath must not stop. */
export function stateIfKnown(lookUp: StateLookup, member: Member): RunState | undefined {
  try {
    return lookUp(member);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** Reads how an ensemble's members stand, side by side. One that joins it later is read when it is looked up. */
export async function loadStates(ensemble: EnsembleState, call: Call, onEach?: () => void): Promise<StateLookup> {
  const states = new Map<Member, RunState | FmuError | undefined>();
  const loadOne = async (member: Member, own: Call) => {
    try {
      states.set(member, await loadMemberState(ensemble, member, own));
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      states.set(member, error);
    }
    onEach?.();
  };
  await sideBySide(ensemble.members, call, loadOne, 64);
  return (member) => {
    const state = states.has(member) ? states.get(member) : memberState(ensemble, member);
    if (state instanceof FmuError) throw state;
    return state;
  };
}

/** As `memberState`, with a diagnostic where the state alone would mislead. */
export function checkedState(
  ensemble: EnsembleState,
  member: Member,
  call: Call,
  known?: StateLookup,
): RunState | undefined {
  const run = known ? known(member) : memberState(ensemble, member);
  const { realization, runpath } = member;
  const subject = subjectOf(ensemble.name, member);
  if (run?.state === 'success' && run.reason) call.warn(subject, 'missing-results', run.reason);
  if (run?.state === 'waiting' && realization === NO_INDEX && runpath !== undefined && !looksLikeRunpath(runpath))
    call.warn(subject, 'no-runpath', `${runpath} has no files from ERT or a simulator, and may be no runpath`);
  return run;
}

function ensembleStatus(ensemble: EnsembleState, call: Call, known: StateLookup | undefined): Table {
  const rows = ensemble.members.map((member): Partial<RunState> & { realization: number } => {
    try {
      return { realization: member.realization, ...checkedState(ensemble, member, call, known) };
    } catch (error) {
      call.absorb(subjectOf(ensemble.name, member), error);
      return { realization: member.realization, reason: messageOf(error) };
    }
  });
  return tableOfRows(rows, {
    REAL: ['int', ({ realization }) => realization],
    STATE: ['text', ({ state }) => state ?? null],
    STEP: ['text', ({ step }) => step ?? null],
    STEP_INDEX: ['float', ({ stepIndex }) => stepIndex ?? NaN],
    STEP_COUNT: ['float', ({ stepCount }) => stepCount ?? NaN],
    REASON: ['text', ({ reason }) => reason ?? null],
    STDERR: ['text', ({ stderr }) => stderr ?? null],
  });
}

export function statusTable(state: ResultsState, call: Call): Table {
  const known = state.preloadedStates;
  state.preloadedStates = undefined;
  const statusOf = (ensemble: EnsembleState) =>
    [ensemble, ensembleStatus(ensemble, call, known?.get(ensemble))] as const;
  return stackEnsembles(state, state.ensembles.map(statusOf), call);
}
