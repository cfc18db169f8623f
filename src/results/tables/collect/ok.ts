import { loadText } from '../../../io/text/load.js';
import { intColumn, tableOf, textColumn } from '../../../table/column.js';
import type { Call } from '../../../base/call.js';
import type { Collector } from './collector.js';

/** The text of each realization's OK file, in the column `OK`. Only its presence counts, so an empty one is no fault. */
export const collectOk: (call?: Call) => Collector = () => {
  const reals: number[] = [];
  const texts: string[] = [];
  return {
    load({ realization }, path) {
      const text = loadText(path).trim();
      return {
        takeIn() {
          texts.push(text);
          reals.push(realization);
        },
      };
    },
    *finish() {
      yield;
      return tableOf([intColumn('REAL', reals), textColumn('OK', texts)]);
    },
  };
};
