// Works out codegen/print/gen/typings.ts: what a .d.ts file says of the runtime's public names. The generator cannot
// do that itself, since it does not depend on TypeScript's compiler.
import ts from "typescript";
import { ADDON_MANIFEST } from "../codegen/addons.ts";
import { RESERVED } from "../codegen/lower/reserved.ts";
import { SOURCES } from "../codegen/print/gen/sources.ts";
import { INNER_TYPES, PUBLIC_VALUES } from "../codegen/print/public_names.ts";
import { printRuntime } from "../codegen/print/runtime.ts";
import { halveIndents, mentionsIn, nameOf, parse } from "./syntax.ts";

const TYPING_TYPE = `/** One name of the runtime, as a .d.ts file has it. */
export interface Typing {
  /** Its declaration, without \`export\`. */
  text: string;
  /** Its name there. A name that stands beside a schema's own in an entry gets a \`$\`, unless it is reserved. */
  publicName: string;
  /** The names of the runtime that the declaration mentions. */
  mentions: string[];
  isType: boolean;
  /** runtime/mod.ts exports it. */
  isPublic: boolean;
}`;

/** The names that a module of the runtime exports, types among them. */
function exportsOf(module: string): string[] {
  return parse(SOURCES[module]!).statements.flatMap((statement) => {
    if (!ts.isExportDeclaration(statement)) {
      return statement.getText().startsWith("export ") ? [nameOf(statement)!] : [];
    }
    const { exportClause, moduleSpecifier } = statement;
    if (exportClause) return (exportClause as ts.NamedExports).elements.map(({ name }) => name.text);
    return exportsOf(new URL((moduleSpecifier as ts.StringLiteral).text, `file:///${module}`).pathname.slice(1));
  });
}

/** The statements of a .d.ts file that exports these names, by name. A function has one for each overload. */
function statementsFor(names: string[]): Map<string, ts.Statement[]> {
  const { outputText } = ts.transpileDeclaration(printRuntime(names), { compilerOptions: { stripInternal: true } });
  const named = parse(outputText).statements.filter(nameOf);
  const statements = Map.groupBy(named, (statement) => nameOf(statement)!);
  const missing = names.filter((name) => !statements.has(name));
  if (missing.length) throw new Error(`runtime/ does not declare ${missing.join(", ")}`);
  return statements;
}

/** A statement's text with its comments, without `export`, and with other names for the runtime's. */
function textOf(statement: ts.Statement, rename: (name: string) => string): string {
  const ownName = (statement as ts.DeclarationStatement).name;
  const identifiers = [...ownName ? [ownName] : [], ...mentionsIn(statement)];
  let text = statement.getFullText();
  for (const identifier of identifiers.reverse()) {
    const start = identifier.getStart() - statement.pos;
    text = text.slice(0, start) + rename(identifier.getText()) + text.slice(identifier.end - statement.pos);
  }
  return halveIndents(text).trim().replace(/^export /m, "");
}

/** The text of the module, after its heading. */
export function printTypingsModule(): string {
  const runtimeExports = exportsOf("mod.ts");
  const publicTypes = [...exportsOf("api.ts"), ...exportsOf("element.ts")].sort();
  const entryNames = [...publicTypes, ...INNER_TYPES, ...PUBLIC_VALUES];
  const addons = Object.values(ADDON_MANIFEST);
  const namesOf = ({ exports = [], schemaExports = [], printedTypes = [] }: typeof addons[0]): string[] => [
    ...exports,
    ...schemaExports,
    ...printedTypes,
  ];
  const statements = statementsFor([...entryNames, ...addons.flatMap(namesOf)]);
  const mentionsOf = (name: string): string[] => {
    const mentioned = statements.get(name)!.flatMap(mentionsIn).map(({ text }) => text);
    return [...new Set(mentioned)].filter((each) => each !== name && statements.has(each));
  };
  const reachedFrom = (names: string[]): Set<string> => {
    const reached = new Set(names);
    for (const name of reached) mentionsOf(name).forEach((each) => reached.add(each));
    return reached;
  };
  const isType = (name: string): boolean =>
    statements.get(name)!.every((each) => ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each));

  const inEntry = reachedFrom(entryNames);
  const publicNameOf = (name: string): string => {
    const mayClash = inEntry.has(name) && !RESERVED.has(name) && !name.includes("$");
    return mayClash ? `$${name}` : name;
  };
  const typings = [...statements].map(([name, list]) => {
    const typing = {
      text: list.map((statement) => textOf(statement, publicNameOf)).join("\n"),
      publicName: publicNameOf(name),
      mentions: mentionsOf(name),
      isType: isType(name),
      isPublic: runtimeExports.includes(name),
    };
    return `  ${JSON.stringify(name)}: ${JSON.stringify(typing)},`;
  });
  const sharing = addons.filter(({ standsAlone }) => !standsAlone).flatMap(namesOf);
  const sharedTypes = [...reachedFrom([...entryNames, ...sharing])].filter(isType);
  return `
${TYPING_TYPE}

/** The types of runtime/api.ts, which a generated entry exports. */
export const PUBLIC_TYPES: string[] = ${JSON.stringify(publicTypes)};

/** All that a runtime.ts exports which several folders share. */
export const SHARED_EXPORTS: string[] = ${JSON.stringify([...new Set([...runtimeExports, ...sharedTypes])])};

/** Each name that a generated entry or an add-on exports from the runtime, and each that their typings mention. */
export const TYPINGS: Record<string, Typing> = {
${typings.join("\n")}
};
`;
}
