import { Observations } from '../analysis/index.js';
import type { JsonFields } from './fields.js';

/** ERT's migration to storage version 25 keeps no type, well or date of an RFT observation. */
const typeOf = (one: JsonFields) => one.optionalText('type') ?? 'untyped (RFT before a migration)';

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
  // Each type that is not evaluated is named, and so gets a diagnostic that every result carries.
  const others = all.map((one) => typeOf(one)).filter((type) => !/^(summary|general)_observation$/.test(type));
  return new Observations({ ...Object.fromEntries(others.map((type) => [type, []])), smry, general });
}
