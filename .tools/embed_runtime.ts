// Stores runtime/ as data in codegen/print/gen/, from which each generated folder gets the part that it needs.
// JSR serves no loose files, so the generator has to carry the text in a module.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { ADDON_VALUES, INNER_TYPES, JSON_TYPES, PUBLIC_VALUES } from "../codegen/print/public_names.ts";

const RUNTIME = new URL("../runtime/", import.meta.url);
export const TARGET: URL = new URL("../codegen/print/gen/runtime.ts", import.meta.url);

/** One top-level declaration of the runtime. */
type Declaration = [module: string, name: string, needs: string[], text: string];

function parse(text: string): ts.SourceFile {
  return ts.createSourceFile("runtime.ts", text, ts.ScriptTarget.Latest, true);
}

function nameOf(statement: ts.Statement): string {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0]! : statement;
  return (declaration as ts.NamedDeclaration).name!.getText();
}

function isLink(statement: ts.Statement): statement is ts.ImportDeclaration | ts.ExportDeclaration {
  return ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
}

function ownStatements(file: ts.SourceFile): ts.Statement[] {
  return file.statements.filter((statement) => !isLink(statement));
}

/** The modules that `entries` lead to by their paths in runtime/, each after those that it imports. */
function modulesOf(entries: string[]): Map<string, ts.SourceFile> {
  const ordered = new Map<string, ts.SourceFile>();
  const visit = (url: URL, importers: string[]): void => {
    const path = url.href.slice(RUNTIME.href.length);
    if (importers.includes(path)) throw new Error(`an import circle: ${[...importers, path].join(" > ")}`);
    if (ordered.has(path)) return;
    const file = parse(readFileSync(url, "utf8"));
    for (const link of file.statements.filter(isLink)) {
      const specifier = (link.moduleSpecifier as ts.StringLiteral).text;
      visit(new URL(specifier, url), [...importers, path]);
    }
    ordered.set(path, file);
  };
  for (const entry of entries) visit(new URL(entry, RUNTIME), []);
  return ordered;
}

/** The names that a module imports or passes on. */
function linkedNames(file: ts.SourceFile): string[] {
  return file.statements.filter(isLink).flatMap((link) => {
    const list = ts.isImportDeclaration(link) ? link.importClause?.namedBindings : link.exportClause;
    return list && "elements" in list ? list.elements.map(({ name }) => name.text) : [];
  });
}

/** The identifiers below a node that refer to something, rather than name a property or a variable. */
function referencesIn(node: ts.Node, found: Set<string> = new Set()): Set<string> {
  const { parent } = node;
  const isOwnName = (parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(parent);
  if (ts.isIdentifier(node) && !isOwnName) found.add(node.text);
  node.forEachChild((child) => void referencesIn(child, found));
  return found;
}

function declarationsOf(path: string, file: ts.SourceFile): Declaration[] {
  const inScope = new Set([...linkedNames(file), ...ownStatements(file).map(nameOf)]);
  return ownStatements(file).map((statement) => {
    const comments = file.text.slice(statement.pos, statement.getStart()).replace(/.*deno-lint-ignore-file.*\n/, "");
    const needs = [...referencesIn(statement)].filter((name) => inScope.has(name));
    const text = comments + statement.getText().replace(/^export /, "");
    return [path, nameOf(statement), needs, text.replace(/^\n/, "")];
  });
}

/** What a .d.ts file says of each of these names. */
function typingsOf(declarations: Declaration[], names: string[]): Record<string, string> {
  const source = declarations.map(([, name, , text]) =>
    names.includes(name) ? text.replace(/^(?=[a-z])/m, "export ") : text
  ).join("\n");
  const { outputText } = ts.transpileDeclaration(source, { compilerOptions: { stripInternal: true } });
  return Object.fromEntries(
    ownStatements(parse(outputText)).filter((statement) => names.includes(nameOf(statement))).map((statement) => [
      nameOf(statement),
      statement.getFullText().replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2)).trim(),
    ]),
  );
}

/** The text of the embedded copy. */
export function embedRuntime(): string {
  const modules = modulesOf(["mod.ts", "connections/node_fetch.ts", "logins/ntlm.ts"]);
  const declarations = [...modules].flatMap(([path, file]) => declarationsOf(path, file));
  const homes = new Map<string, string>();
  for (const [path, name] of declarations) {
    if ((homes.get(name) ?? path) !== path) throw new Error(`${path} and ${homes.get(name)} both declare ${name}`);
    homes.set(name, path);
  }
  const publicTypes = ["api.ts", "element.ts"].flatMap((path) => ownStatements(modules.get(path)!).map(nameOf))
    .sort();
  const typings = typingsOf(declarations, [
    ...publicTypes,
    ...INNER_TYPES,
    ...JSON_TYPES,
    ...PUBLIC_VALUES,
    ...Object.values(ADDON_VALUES).flat(),
  ]);
  return `// @generated by \`deno task embed\` from runtime/. Change that folder, not this file.
// deno-fmt-ignore-file

/** Each top-level declaration of the runtime, in an order in which they can run. */
export const DECLARATIONS: Array<[module: string, name: string, needs: string[], text: string]> = [
${declarations.map((declaration) => `${JSON.stringify(declaration)},`).join("\n")}
];

/** The types that a generated entry exports from the runtime. */
export const PUBLIC_TYPES: string[] = ${JSON.stringify(publicTypes)};

/** What a .d.ts file says of each name that a generated entry or an add-on exports from the runtime. */
export const TYPINGS: Record<string, string> = ${JSON.stringify(typings)};
`;
}

if (import.meta.main) writeFileSync(TARGET, embedRuntime());
