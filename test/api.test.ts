// Every name in api.txt has been promised to users. Names may be added (`npx vitest run -u test/api`), and never removed.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.js';

const ENTRIES = { 'fmu-frames': 'index', 'fmu-frames/eclipse': 'eclipse', 'fmu-frames/plot': 'plot' };
const declarations = (name) => fileURLToPath(new URL(`../dist/${name}.d.ts`, import.meta.url));

/** Every export of the built package, with the members that its own declaration gives it. */
function libraryNames() {
  const program = ts.createProgram(Object.values(ENTRIES).map(declarations), {
    module: ts.ModuleKind.NodeNext,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isOurs = (member) =>
    member.declarations?.some((node) => !/node_modules.(typescript|@types)/.test(node.getSourceFile().fileName));
  const names = (type) =>
    type
      .getProperties()
      .filter(isOurs)
      .map(({ name }) => name)
      .filter((name) => /^(?!prototype$)[a-z]/i.test(name));
  return Object.entries(ENTRIES).flatMap(([entry, name]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations(name)))).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const statics =
        symbol.flags & ts.SymbolFlags.Class ? names(checker.getTypeOfSymbol(symbol)).map((own) => `static:${own}`) : [];
      const members =
        symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
          ? names(checker.getDeclaredTypeOfSymbol(symbol))
          : [];
      return [entry, alias.name, ...statics.sort(), ...members.sort()].join(' ');
    }),
  );
}

function flags() {
  return createProgram().commands.map((command) =>
    ['command', command.name(), ...command.options.map(({ short, long }) => `${short},${long}`).sort()].join(' '),
  );
}

test('the exports, their members and options, and the flags are those that were promised', async () => {
  await expect(`${[...libraryNames().sort(), ...flags().sort()].join('\n')}\n`).toMatchFileSnapshot('api.txt');
});
