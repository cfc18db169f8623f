/** Longer than any path. It stops definitions that use themselves from growing without end. */
const LONGEST = 8192;
/** How often a word is gone through for keys that an earlier substitution has formed. */
const ROUNDS = 10;

function replace(text: string, key: string, value: string): string {
  if (!key || !text.includes(key)) return text;
  const pieces = text.split(key);
  const length = text.length + (pieces.length - 1) * (value.length - key.length);
  return length > LONGEST ? text : pieces.join(value);
}

/** Replaces each `$NAME` that is set. As in ERT, nothing need end the name: `$USER_2` is `$USER` and `_2`. */
export function expandVariables(word: string): string {
  return word.replace(/\$(\w{1,256})/g, (whole, name: string) => {
    for (let length = name.length; length > 0; length--) {
      const variable = name.slice(0, length);
      if (Object.hasOwn(process.env, variable)) return `${process.env[variable]}${name.slice(length)}`;
    }
    return whole;
  });
}

/** Replaces the keys in angle brackets, also those that their values hold. Unknown ones stay. */
export function expandBracketed(word: string, defined: ReadonlyMap<string, string>): string {
  let text = word;
  for (let round = 0; round < ROUNDS; round++) {
    const before = text;
    for (const key of new Set(text.match(/<[^<>]+>/g))) text = replace(text, key, defined.get(key) ?? key);
    if (text === before) break;
  }
  return text;
}

/** Replaces the keys of `DEFINE` in their order. A key is any text, and counts inside a word too. */
export function expandDefined(word: string, defined: ReadonlyMap<string, string>): string {
  let text = word;
  for (const [key, value] of defined) text = replace(text, key, value);
  return expandBracketed(text, defined);
}
