// Small questions to TypeScript's parser.
import ts from "typescript";

/** The syntax tree of a module. */
export function parse(text: string): ts.SourceFile {
  return ts.createSourceFile("module.ts", text, ts.ScriptTarget.Latest, true);
}

/** The name that a top-level statement declares, if any. */
export function nameOf(statement: ts.Statement): string | undefined {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0]! : statement;
  return (declaration as ts.NamedDeclaration).name?.getText();
}

function referenceOf(node: ts.Node): ts.Node | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  if (ts.isTypeQueryNode(node)) return node.exprName;
  if (ts.isExpressionWithTypeArguments(node) || ts.isComputedPropertyName(node)) return node.expression;
  return undefined;
}

/** The identifiers by which a declaration of a .d.ts file refers to others, in the order of the text. */
export function mentionsIn(node: ts.Node): ts.Identifier[] {
  const reference = referenceOf(node);
  const found = reference && ts.isIdentifier(reference) ? [reference] : [];
  node.forEachChild((child) => {
    found.push(...mentionsIn(child));
  });
  return found;
}

/** The compiler's output, indented by two spaces rather than four. */
export function halveIndents(text: string): string {
  return text.replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));
}
