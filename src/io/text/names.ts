// What tells names from values, in headers and in cells.
import { isDateText } from './dates.js';
import { isNumberText, mayBeNumber, parseNumber } from './numbers.js';

/** What a field's things are called. A heading such as `WELL_COST` or `Zone thickness` is a measure, and is not here. */
const THING =
  '(sub)?(zone|region|well|wellbore|group|segment|facies|licen[cs]e|formation|horizon|fault|layer|slot|lgr)s?';
const QUALIFIER = '(fip|rms|geo|strat|res|reservoir|fault|eql|inj|injector|prod|producer|parent|target)';
const IDENTIFIER = '(id|no|nr|num|number|code|index|label)';
const THINGS = new RegExp(`^(${QUALIFIER}[-_ ]?)?${THING}([-_ ]?${IDENTIFIER})?$`, 'i');
const NAMES = /(?:^|[-_ ])label$|names?$|^senscase$/i;

/** Whether a column's heading, or a key with or without its group, says that its values are names. */
export function isHeadingOfNames(heading: string): boolean {
  const own = heading.slice(heading.lastIndexOf(':') + 1);
  return THINGS.test(own) || NAMES.test(own);
}

/** Whether text reads as a number that is not printed back the same way, as `007`, `1.10` and `1E5` do. */
export function losesSpelling(text: string): boolean {
  if (!mayBeNumber(text)) return false;
  // Programs print 1e-05 and 1e+06. People who name things do not.
  if (/\d[eEdD][-+]\d/.test(text)) return false;
  const pointed = text.replace(',', '.');
  const value = parseNumber(pointed);
  return !Number.isNaN(value) && String(value) !== pointed;
}

/** Whether a field is a number or a date, which a header seldom holds. */
export function isValueText(field: string): boolean {
  return /\d/.test(field) && (isNumberText(field) || isDateText(field));
}

/** Whether fields read as a header: no values but years, as in `ZONE,2020,2021`. */
export function areNames(fields: string[]): boolean {
  const isYear = (field: string, index: number) => index > 0 && fields.length > 2 && /^(19|20)\d\d$/.test(field);
  return fields.every((field, index) => !isValueText(field) || isYear(field, index));
}
