import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { groupsOf } from '../../base/group.js';
import { formatCount } from '../../base/wording.js';
import type { ResultsState } from '../../model/state.js';
import { subjectOf } from '../../realization/member.js';
import type { RunState } from '../../realization/status/index.js';
import { checkedState, loadStates } from '../../results/status.js';
import { type Content, type Markup, markup } from '../markup.js';
import { plural, shorten } from '../shared/labels.js';
import { chip, folded, listRealizations, note, table, type Who, whoseOf } from './blocks.js';
import type { Finding, ReportContext } from './context.js';

export type RunOutcome = Who & Partial<RunState> & { readonly path?: string | undefined };

const OPEN_CAUSES = 5;
const MOST_LOGS = 40;
const SHORT = ['missing-file', 'missing-results', 'unfinished', 'ends-early', 'truncated'];

export async function loadRuns(state: ResultsState, call: Call): Promise<RunOutcome[]> {
  const runs: RunOutcome[] = [];
  for (const ensemble of state.ensembles) {
    const states = await loadStates(ensemble, call);
    for (const member of ensemble.members) {
      const subject = subjectOf(ensemble.name, member);
      runs.push({ ...subject, ...(await call.attempt(subject, () => checkedState(ensemble, member, call, states))) });
    }
  }
  return runs;
}

const inState = (runs: readonly RunOutcome[], state: RunState['state'] | undefined) =>
  runs.filter((run) => run.state === state);
const hasStatus = (runs: readonly RunOutcome[]) => runs.some(({ state }) => state && state !== 'waiting');

/** The runs that succeeded by ERT's account, although reading their summaries gave these diagnostics. */
export function findShortRuns(runs: readonly RunOutcome[], diagnostics: readonly Diagnostic[]): RunOutcome[] {
  const short = new Set(diagnostics.filter(({ code }) => SHORT.includes(code)).map(whoseOf));
  return inState(runs, 'success').filter((run) => short.has(whoseOf(run)));
}

function judgeRuns(runs: readonly RunOutcome[], short: readonly RunOutcome[]): Finding {
  const all = plural(runs.length, 'run');
  if (!hasStatus(runs)) return { tone: 'plain', text: `${all}, with no status from ERT` };
  const [failed, succeeded] = [inState(runs, 'failure'), inState(runs, 'success').length];
  const open = runs.length - failed.length - succeeded;
  const text = [
    `${formatCount(succeeded)} of ${all} succeeded`,
    failed.length > 0 && `. ${formatCount(failed.length)} failed (${shorten(listRealizations(failed).join('; '), 80)})`,
    open > 0 && `. ${formatCount(open)} not finished`,
    short.length > 0 && `. ${plural(short.length, 'finished run')} with summary data missing`,
  ];
  if (failed.length) return { tone: 'bad', text };
  return { tone: open || short.length ? 'warn' : 'good', text };
}

/** Runs fail alike if they differ only in the numbers of their last words, such as times and indices. */
function causeOf({ stepIndex, step, reason, stderr }: RunOutcome): string {
  const last = stderr?.trimEnd().split('\n').at(-1);
  const blur = (text?: string | null) =>
    text?.slice(-500).replace(/(?<!code |signal |-|\d)\d+(\.\d+)?|-\d{3,}|(?<=\w-)\d+/g, '#');
  return JSON.stringify([stepIndex, step, blur(reason), blur(last)]);
}

function stepOf({ step, stepIndex, stepCount }: RunOutcome): string {
  const place = typeof stepIndex === 'number' ? ` (step ${stepIndex + 1}${stepCount ? ` of ${stepCount}` : ''})` : '';
  return `${shorten(step ?? 'An unknown step', 100)}${place}`;
}

/** A run's state in a few words. */
export function describeState(run: RunOutcome): string {
  const words = { success: 'succeeded', failure: 'failed', running: 'running', waiting: 'no status' };
  if (!run.state) return 'unknown';
  return run.step && run.state !== 'success' ? `${words[run.state]} in ${run.step}` : words[run.state];
}

function describeCause(runs: readonly RunOutcome[]): Markup {
  const example = runs.find(({ stderr }) => stderr) ?? runs[0];
  const { reason, stderr, path } = example;
  const count = plural(runs.length, 'run');
  const heading = example.step ? `${stepOf(example)} failed in ${count}` : `${count} failed, with no step named`;
  const whose = [listRealizations([example])[0], path].filter(Boolean).join(', in ');
  return markup`<article class="cause"><h3>${heading}</h3>
<p class="reason">${shorten(reason ?? 'No reason was recorded.', 1000)}</p>
<p>${listRealizations(runs).join('; ')}</p>
${stderr ? markup`<pre>${stderr}</pre>${note(`The end of stderr${whose && ` of ${whose}`}`)}` : note('No stderr was found.')}</article>`;
}

export function failuresSection(context: ReportContext, short: readonly RunOutcome[]): Content {
  const { runs } = context;
  context.verdict.set('failures', judgeRuns(runs, short));
  if (!hasStatus(runs))
    return note('No run has a status: ERT has not started them, or their STATUS files were not kept.');
  const causes = groupsOf(inState(runs, 'failure'), causeOf).sort((a, b) => b.length - a.length);
  const rest = causes.slice(MOST_LOGS).map((cause) => {
    const last = cause[0].stderr?.trimEnd().split('\n').at(-1);
    return [stepOf(cause[0]), shorten(last ?? cause[0].reason ?? '', 200), listRealizations(cause).join('; ')];
  });
  const states = ['success', 'failure', 'running', 'waiting', undefined] as const;
  const shown = states.filter((state, n) => n < 2 || inState(runs, state).length);
  const heading = { success: '>Succeeded', failure: '>Failed', running: '>Running', waiting: '>Not started' };
  const counts = groupsOf(runs, ({ ensemble = '' }) => ensemble).map((own) => [
    chip(own[0].ensemble ?? '', context),
    formatCount(own.length),
    ...shown.map((state) => {
      const { length } = inState(own, state);
      return length && state === 'failure' ? markup`<b class="bad">${length}</b>` : length;
    }),
  ]);
  const open = [
    ...groupsOf(inState(runs, 'running'), stepOf).map(
      (own) => [`Running, or killed, in ${stepOf(own[0])}`, own] as const,
    ),
    ['Not started', inState(runs, 'waiting')] as const,
    ['Succeeded, but the summary is missing or ends early', short] as const,
  ];
  return [
    table(['Ensemble', '>Realizations', ...shown.map((state) => (state ? heading[state] : '>Unknown'))], counts),
    causes.slice(0, OPEN_CAUSES).map(describeCause),
    causes.length > OPEN_CAUSES &&
      folded(plural(causes.length - OPEN_CAUSES, 'rarer cause'), [
        causes.slice(OPEN_CAUSES, MOST_LOGS).map(describeCause),
        rest.length > 0 && table(['Step', 'Last words', 'Runs'], rest),
      ]),
    open.map(([what, own]) => own.length > 0 && markup`<p><b>${what}:</b> ${listRealizations(own).join('; ')}</p>`),
  ];
}
