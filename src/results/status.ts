import type { Call } from '../base/call.js';
import { FileError, FmuError, messageOf } from '../base/errors.js';
import { sideBySide } from '../base/side-by-side.js';
import { operandOf, type Part, type Scope, type StateLookup } from '../model/scope.js';
import { stackParts } from '../model/stack.js';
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

/** How a member's run stands now, if that is known. A combination's stands as the worst of its operands'. */
export function memberState({ terms }: Part, member: Member): RunState | undefined {
  if (terms) return worstOf(terms.map((term) => memberState(term.part, operandOf(term, member))));
  return member.runpath === undefined ? member.state : loadRunState(member.runpath);
}

/** `memberState` without blocking. */
export async function loadMemberState({ terms }: Part, member: Member, call: Call): Promise<RunState | undefined> {
  if (terms)
    return worstOf(await Promise.all(terms.map((term) => loadMemberState(term.part, operandOf(term, member), call))));
  return member.runpath === undefined ? member.state : loadRunStateAsync(member.runpath, call);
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

/** Reads how a part's members stand, side by side. One that joins it later is read when it is looked up. */
export async function loadStates(part: Part, call: Call, onEach?: () => void): Promise<StateLookup> {
  const states = new Map<Member, RunState | FmuError | undefined>();
  const loadOne = async (member: Member, own: Call) => {
    try {
      states.set(member, await loadMemberState(part, member, own));
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      states.set(member, error);
    }
    onEach?.();
  };
  await sideBySide(part.members, call, loadOne, 64);
  return (member) => {
    const state = states.has(member) ? states.get(member) : memberState(part, member);
    if (state instanceof FmuError) throw state;
    return state;
  };
}

/** As `memberState`, with a diagnostic where the state alone would mislead. */
export function checkedState(part: Part, member: Member, call: Call, known?: StateLookup): RunState | undefined {
  const run = known ? known(member) : memberState(part, member);
  const { realization, runpath } = member;
  const subject = subjectOf(part.name, member);
  if (run?.state === 'success' && run.reason) call.warn(subject, 'missing-results', run.reason);
  if (run?.state === 'waiting' && realization === NO_INDEX && runpath !== undefined && !looksLikeRunpath(runpath))
    call.warn(subject, 'no-runpath', `${runpath} has no files from ERT or a simulator, and may be no runpath`);
  return run;
}

function partStatus(part: Part, call: Call, known: StateLookup | undefined): Table {
  const states = part.members.map((member): Partial<RunState> | undefined => {
    try {
      return checkedState(part, member, call, known);
    } catch (error) {
      call.absorb(subjectOf(part.name, member), error);
      return { reason: messageOf(error) };
    }
  });
  const rows = part.members.map(({ realization }, n) => ({ realization, ...states[n] }));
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

export function statusTable(scope: Scope, call: Call): Table {
  const known = scope.preloadedStates;
  scope.preloadedStates = undefined;
  return stackParts(
    scope,
    scope.parts.map((part) => [part, partStatus(part, call, known?.get(part))]),
    call,
  );
}
