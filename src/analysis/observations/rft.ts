import { DAY, formatTime } from '../../base/dates.js';
import type { BreakthroughObservation, RftObservation } from './model.js';

/** An RFT observation, with the key that ERT gives its response. Records are of whole days, so its time is too. */
export function toRftObservation(fields: Omit<RftObservation, 'type' | 'key'>): RftObservation {
  const time = DAY * Math.floor(fields.time / DAY);
  return { ...fields, type: 'rft', key: `${fields.well}:${formatTime(time)}:${fields.property}`, time };
}

/** A breakthrough. What is simulated is how many days late it comes, so what is observed is 0. */
export function toBreakthrough(fields: Omit<BreakthroughObservation, 'type' | 'value'>): BreakthroughObservation {
  return { ...fields, type: 'breakthrough', value: 0 };
}
