import { isDateText } from './dates.js';
import { isNumberText } from './numbers.js';

/** Whether a field is a number or a date, which a header seldom holds. */
export function isValueText(field: string): boolean {
  return /\d/.test(field) && (isNumberText(field) || isDateText(field));
}

/** Whether fields read as a header: no values but years, as in `ZONE,2020,2021`. */
export function areNames(fields: string[]): boolean {
  const isYear = (field: string, index: number) => index > 0 && fields.length > 2 && /^(19|20)\d\d$/.test(field);
  return fields.every((field, index) => !isValueText(field) || isYear(field, index));
}
