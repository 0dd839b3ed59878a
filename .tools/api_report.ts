// Works out tests/api.txt: every public name with its type, and no comments. A change to the API shows in its diff.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { ADDONS } from "../codegen/addons.ts";
import { compile } from "../codegen/compile.ts";
import { TYPINGS } from "../codegen/print/gen/typings.ts";
import { printFiles } from "../codegen/print/mod.ts";
import { byText } from "../runtime/objects.ts";
import { halveIndents, mentionsIn, nameOf, parse } from "./syntax.ts";

const ROOT = new URL("../", import.meta.url);
const HEADING = `The public API's types. \`deno task embed\` writes this file, and a test holds it current.
Whatever a release has listed here must keep compiling: review each line that a diff removes or changes.
`;
const COMMENT_LINES = /^ *\/\*\*[^]*?\*\/\n/gm;

/** A name in a module of the package. */
type Place = [module: string, name: string];

const declarationFiles = new Map<string, ts.SourceFile>();

function declarationsOf(module: string): ts.SourceFile {
  if (!declarationFiles.has(module)) {
    const source = readFileSync(new URL(module), "utf8");
    const { outputText } = ts.transpileDeclaration(source, { compilerOptions: { stripInternal: true } });
    declarationFiles.set(module, parse(halveIndents(outputText)));
  }
  return declarationFiles.get(module)!;
}

/** Where each name comes from that a statement imports or passes on from the package's own modules. */
function linksIn(module: string, statement: ts.Statement): Array<[name: string, from: Place]> {
  if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
  const specifier = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text;
  if (!specifier?.startsWith(".")) return [];
  const target = new URL(specifier, module).href;
  const list = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : statement.exportClause;
  if (!list) return exportsOf(target).map((name) => [name, [target, name]]);
  const elements = "elements" in list ? [...list.elements] : [];
  return elements.map(({ name, propertyName = name }) => [name.text, [target, propertyName.text]]);
}

function exportsOf(module: string): string[] {
  return declarationsOf(module).statements.flatMap((statement) => {
    if (!ts.isExportDeclaration(statement)) {
      return statement.getText().startsWith("export ") ? [nameOf(statement)!] : [];
    }
    const list = statement.exportClause as ts.NamedExports | undefined;
    return list?.elements.map(({ name }) => name.text) ?? linksIn(module, statement).map(([name]) => name);
  });
}

/** The statements that declare a name, and their module; nothing for a global or a type parameter. */
function declarationAt([module, name]: Place): { module: string; statements: ts.Statement[] } | undefined {
  const all = declarationsOf(module).statements;
  const statements = all.filter((statement) => nameOf(statement) === name);
  if (statements.length) return { module, statements };
  const link = all.flatMap((statement) => linksIn(module, statement)).find(([each]) => each === name);
  return link && declarationAt(link[1]);
}

function printed(statement: ts.Statement): string {
  return statement.getText().replace(COMMENT_LINES, "");
}

/** The declarations of some names and of all that those mention, but for what the generated modules show. */
function declarationsReachedFrom(places: Place[]): string[] {
  const reached = new Set<ts.Statement>();
  for (const place of places) {
    const declaration = declarationAt(place);
    if (!declaration) continue;
    const { module, statements } = declaration;
    if (module.startsWith(`${ROOT}runtime/`) && Object.hasOwn(TYPINGS, place[1])) continue;
    for (const statement of statements.filter((each) => !reached.has(each))) {
      reached.add(statement);
      places.push(...mentionsIn(statement).map(({ text }): Place => [module, text]));
    }
  }
  return [...reached].map((statement) => printed(statement).replace(/^export /, "")).sort();
}

function section(title: string, lines: string[]): string {
  return `\n==== ${title} ====\n\n${lines.join("\n")}\n`;
}

function packageSections(): string[] {
  const entries = Object.entries<string>(JSON.parse(readFileSync(new URL("deno.json", ROOT), "utf8")).exports)
    .map(([entry, path]) => ({ entry, module: new URL(path, ROOT).href }));
  const placesIn = (module: string): Place[] => exportsOf(module).map((name) => [module, name]);
  // What tables call is no API for programs: only the names, and the format of the tables, must stay.
  const forPrograms = entries.filter(({ entry }) => entry !== "./runtime").flatMap(({ module }) => placesIn(module));
  const format = ["Service", "Vocabulary"].map((name): Place => [`${ROOT}runtime/tables.ts`, name]);
  return [
    ...entries.map(({ entry, module }) => section(`The names of the entry ${entry}`, exportsOf(module).sort())),
    section("The types of the package's entries", declarationsReachedFrom(forPrograms)),
    section("The format of the tables", declarationsReachedFrom(format)),
  ];
}

async function generatedSections(): Promise<string[]> {
  const [wsdl, schema] = ["orders.wsdl", "releases/note.xsd"].map((name) => fileURLToPath(`${ROOT}fixtures/${name}`));
  const options = { wsdl: wsdl!, schemas: [schema!], offline: true, server: true, bundle: true, with: ADDONS };
  const files = printFiles((await compile(options)).tables, options, (declarations) => declarations);
  // In the order of their names, so that code which moves within the runtime changes nothing here.
  const linesOf = (name: string): string[] =>
    parse(files[name]!).statements.filter(nameOf).sort((a, b) => byText(nameOf(a)!, nameOf(b)!))
      .map(printed);
  return [
    section("A generated mod.ts, for fixtures/orders.wsdl and fixtures/releases/note.xsd", linesOf("bundle.d.ts")),
    ...ADDONS.map((addon) => section(`The add-on ${addon}`, linesOf(`${addon}.bundle.d.ts`))),
  ];
}

/** The text of the report. */
export async function printReport(): Promise<string> {
  return [HEADING, ...packageSections(), ...await generatedSections()].join("");
}
