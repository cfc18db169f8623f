import { formatTime } from '../../../base/dates.js';
import { adviseOn } from '../../../base/spelling.js';
import type { Warn } from '../../../eclipse/summary/step-source.js';
import { countUpTo } from '../../../series/sorted-times.js';
import { slackAt, stepAt } from '../../../series/step-dates.js';
import type { Summary } from './summary.js';

/** A summary of report steps alone. Nothing is known before the first, and values between two are estimates. */
export function asReportsOnly(summary: Summary, warn: Warn): Summary {
  const { path, catalog, start, end, firstEnd, unfinished } = summary;
  return {
    ...{ path, catalog, start, end, firstEnd, unfinished },
    reportsOnly: true,
    steps: (call) => summary.steps(call),
    async sample(selection, sampling, sink, call) {
      await summary.sample(selection, sampling, sink, call);
      if (sampling.steps) return;
      const { times } = await summary.steps(call);
      if (sampling.times.some((time) => time > start && time < end && stepAt(times, time, start) < 0)) {
        const advice = adviseOn('timeIndex', (option) => `; ${option} 'report' gives the stored values`);
        warn('between-reports', `ERT stores only report steps, so values between them are estimates${advice}`);
      }
      const early = countUpTo(sampling.times, start - slackAt(start, start) - 1);
      if (!early) return;
      warn('before-first-report', `ERT stores nothing before ${formatTime(start)}, so earlier values are missing`);
      for (const place of selection.locate(catalog).places) sink.arrays[place].fill(NaN, sink.at, sink.at + early);
    },
  };
}
