import { Observations } from '../analysis/index.js';
import type { OutlierSettings } from '../analysis/observations/model.js';
import { parseIsoDate } from '../base/dates.js';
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

function pointOf(one: JsonFields) {
  const [east, north, tvd] = ['east', 'north', 'tvd'].map((name) => one.number(name));
  return {
    east,
    north,
    tvd,
    md: one.has('md') ? one.number('md') : undefined,
    zone: one.optionalText('zone') ?? undefined,
  };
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
  const all = config.objects('observations');
  const ofType = (type: string) => all.filter((one) => typeOf(one) === type);
  const measured = (one: JsonFields) => ({ value: one.number('value'), error: one.number('error') });
  const smry = ofType('summary_observation').map((one) => ({
    key: one.text('key'),
    name: one.text('name'),
    observations: [{ date: one.text('date'), ...measured(one) }],
  }));
  const general = ofType('general_observation').map((one) => ({
    key: one.text('data'),
    name: one.text('name'),
    reportStep: one.count('restart'),
    observations: [{ index: one.count('index'), ...measured(one) }],
  }));
  const response = config.objects('response_configuration').find((one) => one.optionalText('type') === 'rft');
  const rft = ofType('rft_observation').map((one) => ({
    name: one.text('name'),
    well: one.text('well'),
    date: one.text('date'),
    property: one.text('property'),
    zoneMap: response?.optionalText('zonemap') ?? undefined,
    approximate: response?.values.approximate_missing_values === true,
    observations: [{ ...pointOf(one), ...measured(one) }],
  }));
  const breakthrough = ofType('breakthrough').map((one) => ({
    name: one.text('name'),
    key: one.text('key'),
    date: one.text('date'),
    threshold: one.number('threshold'),
    error: one.number('error'),
  }));
  // Each type that is not evaluated is named, and so gets a diagnostic that every result carries.
  const others = Object.fromEntries(
    all
      .map(typeOf)
      .filter((type) => !EVALUATED.includes(type))
      .map((type) => [type, []]),
  );
  return Observations.ofExperiment({ ...others, smry, general, rft, breakthrough }, outlierSettingsOf(config));
}
