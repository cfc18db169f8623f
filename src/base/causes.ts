const TIMES = /\b\d{4}-\d\d-\d\d(?:T[\d:.]{5,12})?/g;
/** Where in a file, and how much. Other numbers, such as an exit code or the 1 in `OP_1`, tell causes apart. */
const PLACES = /\b(byte|line|column|row) [\d,]{1,20}/g;
const AMOUNTS = /(?<![\w,.:-])[\d,]{1,20}(?= (?:bytes?|steps?|rows?|lines?|values?|remains?|of)\b)/g;

/** A word of a message, without what only says whose file it is: the numbers in its folders, and the index in its name. */
function withoutOwner(word: string, realization: number): string {
  const at = word.lastIndexOf('/') + 1;
  const [folders, name] = [word.slice(0, at), word.slice(at)];
  if (!folders && !/\.[A-Za-z]/.test(name)) return word;
  const isOwn = (digits: string) => Number(digits) === realization;
  return folders.replace(/\d+/g, '#') + name.replace(/\d+/g, (digits) => (isOwn(digits) ? '#' : digits));
}

/** A text that diagnostics share if they have one cause: the same code and message, but for whose, when and how much. */
export function causeKey(code: string, message: string, realization: number | undefined): string {
  const general = message.replace(TIMES, '#').replace(PLACES, '$1 #').replace(AMOUNTS, '#');
  const words = general.split(' ');
  return [code, ...(realization === undefined ? words : words.map((word) => withoutOwner(word, realization)))].join(
    ' ',
  );
}
