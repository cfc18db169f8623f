// The report's script writes CSV too, so this file imports nothing.
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Text as a field of CSV. Empty text is quoted, which tells it from a missing value. */
export function formatField(text: string, escapeFormulas: boolean): string {
  const safe = escapeFormulas && FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  // Quotes among bare numbers tell our own reader that 007 is a name.
  if (/^\d/.test(text) && NUMBER.test(text) && String(Number(text)) !== text) return `"${text}"`;
  // Spreadsheets in many locales split on semicolons and tabs too, which would start a new cell inside the text.
  return /[",;\t\r\n]|^$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
