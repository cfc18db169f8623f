import { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { type Part, requireMembers, type Scope } from '../../model/scope.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { renewStandards } from '../../results/tables/standard.js';
import { discoverMembers } from '../members.js';
import { isTooEarly, sleep } from './appear.js';
import { Follower, isLive } from './follower.js';
import type { WatchEvent, WatchOptions } from './types.js';

/** Searching for new runpaths lists every folder, so it gets no more than one part in this many of the time. */
const SEARCH_SHARE = 50;

function checkTime(name: string, value: number, least: number): void {
  if (value < least) throw new UsageError('bad-option', `watch: ${name} must be ${least} ms or more, not ${value}.`);
}

/** Adds the realizations and the ensembles that have appeared. Those that are only listed so far are no fault. */
async function search(scope: Scope, call: Call): Promise<void> {
  const quiet = new Call(call.name, { signal: call.options.signal });
  const attempt = async (ensemble: string | undefined, find: () => unknown) => {
    try {
      await find();
    } catch (error) {
      if (!isTooEarly(error)) call.absorb({ ensemble }, error);
    }
  };
  for (const part of scope.parts) await attempt(part.name, () => discoverMembers(part, quiet));
  await attempt(undefined, () => scope.discover?.(quiet));
}

/** The followers of a scope's members, as those come and go. Ensembles of a set may share a member. */
type Followers = WeakMap<Part, WeakMap<Member, Follower>>;

/** One look at every member. `isOver` tells that none is worth waiting for. */
async function lookAtAll({ parts }: Scope, all: Followers, stallAfter: number, call: Call) {
  const events: WatchEvent[] = [];
  let isOver = true;
  for (const part of parts) {
    const followers = all.get(part) ?? new WeakMap<Member, Follower>();
    all.set(part, followers);
    const before = events.length;
    const lookAt = async (member: Member, own: Call) => {
      const follower = followers.get(member) ?? new Follower(part, member, stallAfter);
      followers.set(member, follower);
      const subject = subjectOf(part.name, member);
      return { member, subject, follower, seen: await own.attempt(subject, () => follower.look(own)) };
    };
    for (const { member, subject, follower, seen } of await sideBySide(part.members, call, lookAt, 64)) {
      if (!seen) continue;
      events.push(...seen);
      if (follower.isOver) continue;
      if (isLive(part, member)) isOver = false;
      else call.warn(subject, 'no-runpath', 'it is not known to have ended, but has no runpath to follow');
    }
    if (events.length > before) renewStandards(part);
  }
  return { events, isOver };
}

/** The events of each look, even if there are none. `current` gives the scope, which a set replaces as it grows. */
export async function* watchScope(current: () => Scope, options: WatchOptions): AsyncGenerator<WatchEvent[], void> {
  const call = new Call('watch', options, { interval: 'number', stallAfter: 'number', linger: 'number' });
  const { interval = 2000, stallAfter = 600_000, linger = 0 } = options;
  checkTime('interval', interval, 1);
  checkTime('stallAfter', stallAfter, 1);
  checkTime('linger', linger, 0);
  const followers: Followers = new WeakMap();
  let [searchAt, overSince] = [0, Infinity];
  for (let isFirst = true; ; isFirst = false) {
    const began = performance.now();
    const mayEnd = isFirst ? linger === 0 : began - overSince >= linger;
    if (mayEnd || began >= searchAt) {
      await search(current(), call);
      searchAt = began + SEARCH_SHARE * (performance.now() - began);
    }
    if (isFirst) requireMembers(current(), call);
    const { events, isOver } = await lookAtAll(current(), followers, stallAfter, call);
    // States that were preloaded are now older than the events.
    current().preloadedStates = undefined;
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
