import { Call, type StrictOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { renewStandards } from '../../results/tables/standard.js';
import { discoverMembers } from '../members.js';
import { isTooEarly, sleep } from './appear.js';
import { Follower, isLive, type WatchEvent } from './follower.js';

/** The options of `watch`. Times are in milliseconds. */
export interface WatchOptions extends StrictOptions {
  /** The pause between looks at the files. By default 2,000. */
  interval?: number | undefined;
  /** A run that has written nothing for this long has stalled, and is not waited for. By default ten minutes. */
  stallAfter?: number | undefined;
  /** How long to go on after all have ended, in case another iteration or a resubmission follows. By default 0. */
  linger?: number | undefined;
  /** Aborts the watch, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Searching for new runpaths lists every folder, so it gets no more than one part in this many of the time. */
const SEARCH_SHARE = 50;

const NO_RUNPATH = 'it is not known to have ended, but has no runpath to follow';

function checkTime(name: string, value: number, least: number): void {
  if (value < least) throw new UsageError('bad-option', `watch: ${name} must be ${least} ms or more, not ${value}.`);
}

/** Adds the realizations and the ensembles that have appeared. Those that are only listed so far are no fault. */
async function search(state: ResultsState, call: Call): Promise<void> {
  const quiet = new Call(call.name, { signal: call.options.signal });
  const attempt = async (ensemble: string | undefined, find: () => unknown) => {
    try {
      await find();
    } catch (error) {
      if (!isTooEarly(error)) call.absorb({ ensemble }, error);
    }
  };
  for (const ensemble of state.ensembles) await attempt(ensemble.name, () => discoverMembers(ensemble, quiet));
  await attempt(undefined, () => state.discover?.(quiet));
}

/** One look at every member. `isOver` tells that none is worth waiting for. */
async function lookAtAll(
  { ensembles }: ResultsState,
  followersOf: (ensemble: EnsembleState) => (member: Member) => Follower,
  call: Call,
) {
  const events: WatchEvent[] = [];
  let isOver = true;
  for (const ensemble of ensembles) {
    const followers = ensemble.members.map(followersOf(ensemble));
    const look = (follower: Follower, own: Call) =>
      own.attempt(subjectOf(ensemble.name, follower.member), () => follower.look(own));
    const seen = await sideBySide(followers, call, look, 64);
    for (const { member } of followers.filter((one, n) => seen[n] && !one.isOver)) {
      if (isLive(ensemble, member)) isOver = false;
      else call.warn(subjectOf(ensemble.name, member), 'no-runpath', NO_RUNPATH);
    }
    const news = seen.flatMap((own) => own ?? []);
    events.push(...news);
    if (news.length) renewStandards(ensemble);
  }
  return { events, isOver };
}

/** The events of each look, even if there are none. */
export async function* watchResults(state: ResultsState, options: WatchOptions): AsyncGenerator<WatchEvent[], void> {
  const call = new Call('watch', options, { interval: 'number', stallAfter: 'number', linger: 'number' });
  const { interval = 2000, stallAfter = 600_000, linger = 0 } = options;
  checkTime('interval', interval, 1);
  checkTime('stallAfter', stallAfter, 1);
  checkTime('linger', linger, 0);
  // By ensemble too, since the ensembles of a set may share a member.
  const followersOf = remember((ensemble: EnsembleState) =>
    remember((member: Member) => new Follower(ensemble, member, stallAfter)),
  );
  let [searchAt, overSince] = [0, Infinity];
  for (let isFirst = true; ; isFirst = false) {
    const began = performance.now();
    const mayEnd = isFirst ? linger === 0 : began - overSince >= linger;
    if (mayEnd || began >= searchAt) {
      await search(state, call);
      searchAt = began + SEARCH_SHARE * (performance.now() - began);
    }
    if (isFirst) requireMembers(state, call);
    const { events, isOver } = await lookAtAll(state, followersOf, call);
    // States that were preloaded are now older than the events.
    state.preloadedStates = undefined;
    call.finish();
    const looked = performance.now();
    yield events;
    // An end that has only just been seen is confirmed by one more search and look.
    if (isOver && mayEnd && (isFirst || !events.length)) return;
    if (!isOver) overSince = Infinity;
    else if (events.length) overSince = looked;
    else overSince = Math.min(overSince, looked);
    await sleep(interval, options.signal);
  }
}
