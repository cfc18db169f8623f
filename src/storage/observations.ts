import { Observations } from '../analysis/index.js';
import {
  type Observation,
  type OutlierSettings,
  toBreakthrough,
  toRftObservation,
} from '../analysis/observations/model.js';
import { Call } from '../base/call.js';
import { parseIsoDate } from '../base/dates.js';
import { groupByKey } from '../base/group.js';
import { parseClearDate } from '../io/text/dates.js';
import type { JsonFields } from './fields.js';

function typeOf(one: JsonFields): string {
  // ERT's migration to storage version 25 keeps no type, well or date of an RFT observation.
  const type = one.optionalText('type') ?? 'untyped (RFT before a migration)';
  if (type !== 'rft_observation') return type;
  // ERT stores an RFT's date as it was written, and matches nothing with one that is not ISO.
  const isUsable = one.has('well') && !Number.isNaN(parseIsoDate(one.optionalText('date') ?? ''));
  return isUsable ? type : `${type} without a well or an ISO date`;
}

const EVALUATED = ['summary_observation', 'general_observation', 'rft_observation', 'breakthrough'];

function dateOf(one: JsonFields): number {
  const time = parseClearDate(one.text('date'));
  if (Number.isNaN(time)) throw one.invalid('date', 'an unambiguous date');
  return time;
}

/** `rftConfig` is the experiment's RFT response, if it has one. */
function toObservation(one: JsonFields, type: string, rftConfig: JsonFields | undefined): Observation {
  const common = { name: one.text('name'), error: one.number('error') };
  if (type === 'breakthrough')
    return toBreakthrough({ ...common, key: one.text('key'), time: dateOf(one), threshold: one.number('threshold') });
  const measured = { ...common, value: one.number('value') };
  if (type === 'summary_observation') return { ...measured, type: 'smry', key: one.text('key'), time: dateOf(one) };
  if (type === 'general_observation')
    return {
      ...measured,
      type: 'general',
      key: one.text('data'),
      step: one.count('restart'),
      index: one.count('index'),
    };
  const survey = { well: one.text('well'), time: dateOf(one), property: one.text('property') };
  const [east, north, tvd] = ['east', 'north', 'tvd'].map((name) => one.number(name));
  const point = { east, north, tvd, md: one.optionalNumber('md'), zone: one.optionalText('zone') };
  const zoneMap = rftConfig?.optionalText('zonemap');
  const approximate = rftConfig?.get('approximate_missing_values') === true;
  return toRftObservation({ ...measured, ...survey, ...point, zoneMap, approximate });
}

/** Only an experiment that updates has them. */
function outlierSettingsOf(config: JsonFields): OutlierSettings {
  const update = config.has('update_settings') ? config.object('update_settings') : undefined;
  if (!update?.has('outlier_settings')) return {};
  const outliers = update.object('outlier_settings');
  return { alpha: outliers.number('alpha'), stdCutoff: outliers.number('std_cutoff') };
}

/** The observations in an experiment's configuration, whose errors ERT has already made absolute. */
export function storedObservations(config: JsonFields): Observations {
  const call = new Call('Observations');
  const byType = groupByKey(config.objects('observations'), typeOf);
  for (const type of [...byType.keys()].filter((one) => !EVALUATED.includes(one)))
    call.warn({}, 'unsupported-observation', `"${type}" is skipped: only ${EVALUATED.join(', ')} are evaluated`);
  const rftConfig = config.objects('response_configuration').find((one) => one.get('type') === 'rft');
  const list = EVALUATED.flatMap((type) => byType.get(type)?.map((one) => toObservation(one, type, rftConfig)) ?? []);
  return Observations.of({ list, outliers: outlierSettingsOf(config) }, call);
}
