import type { Command } from 'commander';

/**
 * Makes a command refuse a flag that would replace an earlier one, as in `-t yearly -t monthly` or `-x -X`. A flag whose
 * value is a list, as `repeated` and `listed` make it, has added to the earlier one and passes.
 */
export function refuseRepeats(command: Command): void {
  const given = new Map<string, string>();
  for (const option of command.options) {
    const name = option.attributeName();
    // Commander's own listener came first, so the value has been parsed.
    command.on(`option:${option.name()}`, (value?: string | null) => {
      const words = [option.long, value].filter((word) => typeof word === 'string').join(' ');
      const earlier = given.get(name) ?? words;
      given.set(name, words);
      if (earlier === words || Array.isArray(command.getOptionValue(name))) return;
      command.error(`error: ${command.name()} takes only one of "${earlier}" and "${words}".`);
    });
  }
}
