/** The flag for each of the library's options. It is empty unless a command is running. */
let flags: ReadonlyMap<string, string> = new Map();

/** Makes messages name these flags in place of the library's options. */
export function spellAsFlags(byOption: ReadonlyMap<string, string>): void {
  flags = byOption;
}

/** An option's name as the reader of a message writes it: `timeIndex` in a script, `--time-index` in a command. */
export function spell(option: string): string {
  return flags.get(option) ?? option;
}
