import { adviseOn } from '../../base/spelling.js';

/** The end of a message about a comma or a point that can be read in two ways. */
export function adviseDecimal(): string {
  return adviseOn('decimal', (option) => `; set ${option} to ',' or '.'`);
}

/** The end of a message about a date that can be read in two ways. */
export function adviseDateOrder(): string {
  return adviseOn('dateOrder', (option) => `; set ${option} to 'dmy' or 'mdy'`);
}
