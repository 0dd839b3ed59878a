// Joins runtime/ into the one module that generated folders get, and stores it in codegen/print/runtime_source.ts.
// JSR serves no loose files, so the generator has to carry it as a string.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { PUBLIC_VALUES } from "../codegen/print/public_names.ts";

const ENTRY = new URL("../runtime/mod.ts", import.meta.url);
export const TARGET: URL = new URL("../codegen/print/runtime_source.ts", import.meta.url);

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

/** The runtime's modules, each after those whose values it needs. */
function modules(): Map<string, ts.SourceFile> {
  const ordered = new Map<string, ts.SourceFile>();
  const queue = [ENTRY];
  const visit = (url: URL): void => {
    if (ordered.has(url.href)) return;
    const file = parse(readFileSync(url, "utf8"));
    for (const link of file.statements.filter(isLink)) {
      const target = new URL((link.moduleSpecifier as ts.StringLiteral).text, url);
      if (/^\w+ type /.test(link.getText())) queue.push(target);
      else visit(target);
    }
    ordered.set(url.href, file);
  };
  for (const url of queue) visit(url);
  return ordered;
}

/** The text of runtime_source.ts. */
export function embedRuntime(): string {
  const files = modules();
  const apiTypes = files.get(new URL("api.ts", ENTRY).href)!.statements.filter((s) => !isLink(s)).map(nameOf);
  const exported = new Set(apiTypes);
  for (const link of files.get(ENTRY.href)!.statements as ts.NodeArray<ts.ExportDeclaration>) {
    for (const { name } of (link.exportClause as ts.NamedExports | undefined)?.elements ?? []) exported.add(name.text);
  }
  files.delete(ENTRY.href);

  const seen = new Set<string>();
  let source = "// deno-lint-ignore-file no-control-regex\n";
  for (const [url, file] of files) {
    source += `\n// ${url.slice(new URL(".", ENTRY).href.length)}\n`;
    for (const statement of file.statements.filter((statement) => !isLink(statement))) {
      const name = nameOf(statement);
      if (seen.has(name)) throw new Error(`${url}: another module of the runtime also declares ${name}; rename one`);
      seen.add(name);
      const comments = file.text.slice(statement.pos, statement.getStart()).replace(/.*deno-lint-ignore-file.*\n/, "");
      source += comments + statement.getText().replace(/^export /, exported.has(name) ? "export " : "");
    }
    source += "\n";
  }

  const declared = parse(ts.transpileDeclaration(source, {}).outputText).statements.filter((s) => !isLink(s));
  const declarations = declared.filter((statement) => [...apiTypes, ...PUBLIC_VALUES].includes(nameOf(statement)))
    .map((statement) => statement.getFullText().replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2)));
  const template = (text: string): string => `\`${text.replace(/[\\`]|\$\{/g, "\\$&")}\``;
  return `// Written by \`deno task embed\` from runtime/. Change that folder, not this file.

/** The whole runtime as one module. */
export const RUNTIME_SOURCE: string = ${template(source)};

/** Declarations of what a generated entry exports from it. */
export const RUNTIME_DECLARATIONS: string = ${template(`${declarations.join("").trim()}\n`)};

/** The types among them. */
export const PUBLIC_TYPES: string[] = ${JSON.stringify(apiTypes.sort())};
`;
}

if (import.meta.main) writeFileSync(TARGET, embedRuntime());
