// Finds the codes of diagnostics, notes and errors in source files. A code is a text that goes into a slot named
// `code`: a parameter, a property, a variable or a labelled member of a tuple. So it is found behind any helper.
import ts from 'typescript';

const CODE = /^[a-z][a-z\d]*(-[a-z\d]+)*$/;
/** The calls whose code may be a variable. Resolving every call in the source would take many times as long. */
const REPORTERS = /(warn|note|error)\w*$/i;

/** The whole expression of which a literal is one outcome, as in `isCut ? 'truncated' : 'corrupt'`. */
function widen(node) {
  const { parent } = node;
  const isFallback = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken;
  return ts.isConditionalExpression(parent) || ts.isParenthesizedExpression(parent) || isFallback
    ? widen(parent)
    : node;
}

const choicesOf = (type) => (type?.isUnion() ? type.types : [type]);
const isCall = (node) => ts.isCallExpression(node) || ts.isNewExpression(node);

function isInCodeSlot(value, checker) {
  const { parent } = value;
  if (isCall(parent)) {
    return checker.getResolvedSignature(parent)?.parameters[parent.arguments.indexOf(value)]?.name === 'code';
  }
  if (ts.isArrayLiteralExpression(parent)) {
    const at = parent.elements.indexOf(value);
    const labelOf = (type) => type?.target?.labeledElementDeclarations?.[at]?.name.getText();
    // A code is followed by its message, so a list of words need not be asked about.
    if (parent.elements.every((one) => ts.isStringLiteral(one) && CODE.test(one.text))) return false;
    return choicesOf(checker.getContextualType(parent)).map(labelOf).includes('code');
  }
  return parent.initializer === value && parent.name?.getText() === 'code';
}

/** Whether an argument could be a code that is neither spelled out in place nor passed on from another slot. */
function isIndirect(argument) {
  const isName = ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument);
  if (isName) return !/(^|\.)code$/.test(argument.getText());
  return ts.isTemplateExpression(argument) || ts.isCallExpression(argument) || ts.isElementAccessExpression(argument);
}

/** Each code with its `node`. The `code` is undefined where it is computed, so that it cannot be known. */
export function findCodes(files) {
  // Other packages take no codes, and reading their types would take most of the time.
  const options = { module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [], noResolve: true };
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  const found = [];
  const visit = (node) => {
    if (ts.isStringLiteralLike(node) && CODE.test(node.text) && isInCodeSlot(widen(node), checker)) {
      found.push({ code: node.text, node });
    }
    if (isCall(node) && REPORTERS.test(node.expression.getText())) {
      for (const argument of (node.arguments ?? []).filter((one) => isIndirect(one) && isInCodeSlot(one, checker))) {
        for (const type of choicesOf(checker.getTypeAtLocation(argument)))
          found.push({ code: type.value, node: argument });
      }
    }
    ts.forEachChild(node, visit);
  };
  for (const file of files) visit(program.getSourceFile(file));
  return found;
}
