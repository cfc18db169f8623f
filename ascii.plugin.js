const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One character beyond ASCII makes V8 keep a whole file in two bytes a character, and parse it more slowly at each start. */
export const asciiOnly = () => ({
  name: 'ascii-only',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.name === 'core') chunk.code = chunk.code.replace(/[\x80-\uffff]/g, escape);
    }
  },
});
