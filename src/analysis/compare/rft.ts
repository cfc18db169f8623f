import { FmuError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { subjectOf } from '../../realization/member.js';
import type { Observation } from '../observations/model.js';
import { sampleRft } from '../rft/sample.js';
import type { Outcomes } from './outcome.js';
import type { Obstacles } from './unanswered.js';

/** Fills in the outcomes of the `rft` observations. */
export async function compareRft(
  list: readonly Observation[],
  outcomes: Outcomes,
  obstacles: Obstacles,
): Promise<void> {
  const { call } = obstacles;
  const points = list.flatMap((one, n) => (one.type === 'rft' ? { ...one, n } : []));
  const runs = [...outcomes].flatMap(([part, own]) => own.map((outcome) => ({ part, outcome })));
  call.expect(runs.length);
  const errors = await sideBySide(runs, call, async ({ part, outcome }, own) => {
    try {
      const samples = await sampleRft(part, outcome.member, points, own);
      samples.forEach(({ value, cause }, place) => {
        outcome.simulated[points[place].n] = value;
        if (cause !== undefined) outcome.causes.set(points[place].n, cause);
      });
      return undefined;
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      return error;
    } finally {
      call.advance();
    }
  });
  const isAllUnread = errors.every(Boolean);
  runs.forEach(({ part, outcome }, n) => {
    const [error, subject] = [errors[n], subjectOf(part.name, outcome.member)];
    if (error && isAllUnread) obstacles.add(error, subject);
    else if (error) call.absorb(subject, error);
  });
}
