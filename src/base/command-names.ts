/** The command that is running, if one is: its name, and its flag for each of the library's options. */
let command: { readonly name: string; readonly flags: ReadonlyMap<string, string> } | undefined;

/** Makes messages name a command and its flags in place of the library's calls and options. */
export function setCommand(name: string, flags: ReadonlyMap<string, string>): void {
  command = { name, flags };
}

/** Whether the reader of a message has typed a command, and so cannot follow advice about calls. */
export function isCommand(): boolean {
  return command !== undefined;
}

/**
 * An option's name as the reader of a message writes it: `timeIndex` in a script, `--time-index` in a command. Advice
 * that a command without that flag can come to needs `adviseOn`.
 */
export function formatOption(option: string): string {
  return command?.flags.get(option) ?? option;
}

/** What the reader of a message has asked for: the library's call in a script, else the command. */
export function formatCall(call: string): string {
  return command?.name ?? call;
}

/** Advice to set an option, made from its spelling. It is empty under a command that has no flag for it. */
export function adviseOn(option: string, advice: (spelling: string) => string): string {
  return !command || command.flags.has(option) ? advice(formatOption(option)) : '';
}
