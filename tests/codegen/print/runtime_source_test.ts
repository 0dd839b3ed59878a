import assert from "node:assert/strict";
import ts from "typescript";
import { SOURCES } from "../../../codegen/print/gen/sources.ts";
import { namesUsedBy, runtimeDeclarations, splitModules } from "../../../codegen/print/runtime_source.ts";

const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name.getText();

/** The identifiers below a node that refer to something, rather than name a property or a variable. */
function referencesIn(node, found = new Set()) {
  const isOwnName = node.parent.name === node && !ts.isShorthandPropertyAssignment(node.parent);
  if (ts.isIdentifier(node) && !isOwnName) found.add(node.text);
  node.forEachChild((child) => void referencesIn(child, found));
  return found;
}

const parsed = Object.entries(SOURCES).flatMap(([module, source]) =>
  ts.createSourceFile(module, source, ts.ScriptTarget.Latest, true).statements
    .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
    .map((statement) => ({ module, statement }))
);
const splitAs = (statement) =>
  runtimeDeclarations().find(({ name, text }) =>
    name === nameOf(statement) && text.endsWith(statement.getText().replace(/^export /, ""))
  );

Deno.test("the runtime is split into the declarations that TypeScript's parser finds", () => {
  assert.equal(runtimeDeclarations().length, parsed.length);
  for (const { module, statement } of parsed) assert.equal(splitAs(statement)?.module, module, nameOf(statement));
});

Deno.test("no top-level name that a declaration uses is missed", () => {
  const homes = new Map(runtimeDeclarations().map(({ name, module }) => [name, module]));
  for (const { module, statement } of parsed) {
    const declaration = splitAs(statement);
    const importedAs = (name) => RegExp(`^import [^;]*[ ,]${name.replace("$", "\\$")}[ ,]`, "m").test(SOURCES[module]);
    const isInScope = (name) => homes.has(name) && (homes.get(name) === module || importedAs(name));
    const used = namesUsedBy(declaration);
    const missed = [...referencesIn(statement)].filter((name) =>
      isInScope(name) && ![declaration.name, ...used].includes(name)
    );
    assert.deepEqual(missed, [], `${module}: ${declaration.name}`);
  }
});

Deno.test("no two files of the runtime declare one name, since a generated runtime.ts joins them", () => {
  const homes = new Map();
  for (const { module, name } of runtimeDeclarations()) {
    assert.equal(homes.get(name) ?? module, module, `${name} is declared twice`);
    homes.set(name, module);
  }
});

Deno.test("a module's declarations follow those that it imports, each with its own comments, whatever the line ends", () => {
  const declarations = splitModules({
    "mod.ts": '// The file.\r\nimport { a } from "./x/a.ts";\r\n\r\n/** B. */\r\nexport const b = a;\r\n',
    "x/a.ts": "export const a = 1;\n// Not b.\nconst c = {\n  d: 1,\n};\n",
  });
  assert.deepEqual(declarations.map(({ text }) => text), [
    "const a = 1;",
    "// Not b.\nconst c = {\n  d: 1,\n};",
    "\n/** B. */\nconst b = a;",
  ]);
});
