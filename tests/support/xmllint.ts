// Validates sample messages against a service's own schemas with libxml2, which shares no code with this project.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sampleBody } from "../../codegen/explore/sample.ts";
import { standardSchemas } from "../../codegen/load/standard_schemas.ts";
import { bytesOf } from "../../runtime/bytes/bytes.ts";
import { Encoder } from "../../runtime/codec/encoder.ts";
import { MessageReader } from "../../runtime/soap/message_reader.ts";
import { writeMessage } from "../../runtime/soap/message_writer.ts";
import { envelopeNamespace } from "../../runtime/soap/versions.ts";
import { declarationsOf, descendants, find, parseTree } from "./xml.ts";

const XSD = "http://www.w3.org/2001/XMLSchema";

/** Writes each schema to a file, and for each namespace one that includes them, since libxml2 imports only one. */
function writeSchemas({ entry, targets }, folder: string): Map<string, string> {
  const roots = [...new Set([entry, ...targets.values()])];
  const included = new Set([...targets].filter(([link]) => link.local !== "import").map(([, root]) => root));
  const schemasOf = (root) =>
    descendants(parseTree(root.source.text)).filter(({ ns, local }) => ns === XSD && local === "schema").map((
      tree,
    ) => ({ root, tree }));
  const schemas = roots.flatMap(schemasOf);
  const nsOf = ({ tree }) => tree.attributes.targetNamespace ?? "";
  const imported = new Set(schemas.flatMap(({ tree }) => tree.children.map((child) => child.attributes.namespace)));
  schemas.push(
    ...standardSchemas().flatMap(schemasOf).filter((each) =>
      imported.has(nsOf(each)) && !schemas.some((own) => nsOf(own) === nsOf(each))
    ),
  );
  const files = new Map([...new Set(schemas.map(nsOf))].map((ns, i) => [ns, `ns${i}.xsd`]));

  for (const [i, { root, tree }] of schemas.entries()) {
    const { text } = root.source;
    const name = /^<[^\s>]+/.exec(text.slice(tree.start, tree.contentStart))[0];
    let xml = name + declarationsOf(tree.scope) +
      text.slice(tree.start + name.length, tree.contentStart).replace(
        /\sxmlns(:[^\s=]+)?\s*=\s*("[^"]*"|'[^']*')/g,
        "",
      );
    let at = tree.contentStart;
    for (const link of tree.children.filter(({ local }) => /^(import|include|redefine)$/.test(local))) {
      const target = [...targets].find(([node]) =>
        node.source === root.source && node.attributes.get("schemaLocation") === link.attributes.schemaLocation
      )?.[1];
      const file = link.local === "import"
        ? files.get(link.attributes.namespace ?? "")
        : `${schemas.findIndex((each) => each.root === target)}.xsd`;
      const tag = text.slice(link.start, link.contentStart).replace(/\sschemaLocation\s*=\s*("[^"]*"|'[^']*')/, "");
      xml += text.slice(at, link.start) + (file ? tag.replace(/\/?>$/, ` schemaLocation="${file}"$&`) : tag);
      at = link.contentStart;
    }
    writeFileSync(join(folder, `${i}.xsd`), xml + text.slice(at, tree.end));
  }
  for (const [ns, file] of files) {
    const includes = schemas.map((each, i) =>
      nsOf(each) === ns &&
        (!included.has(each.root) ||
          ns && [...targets].some(([link, root]) => root === each.root && link.local !== "redefine"))
        ? `<include schemaLocation="${i}.xsd"/>`
        : ""
    );
    writeFileSync(
      join(folder, file),
      `<schema xmlns="${XSD}" ${ns && `targetNamespace="${ns}"`}>${includes.join("")}</schema>`,
    );
  }
  return files;
}

/** The declaration of a part: a reference to its element, or a local element of its type. */
function declarationOf(part, elements): string {
  const local = part.local ?? part.name;
  const named = (attribute, ns, name) => ns ? `xmlns:t="${ns}" ${attribute}="t:${name}"` : `${attribute}="${name}"`;
  if (elements.some((element) => element.local === local && element.ns === (part.ns ?? ""))) {
    return `<xs:element ${named("ref", part.ns, local)}/>`;
  }
  if (part.ns) return '<xs:any processContents="strict"/>';
  return `<xs:element name="${local}" ${named("type", part.type.ns ?? XSD, part.type.local ?? part.type.name)}/>`;
}

/** Encodes a minimal and a full sample of each message and checks that it decodes to an equal value. */
export function roundTrip({ tables }) {
  const samples = [];
  const failures = [];
  const seen = new Set();
  for (const port of tables.service.ports) {
    for (const operation of port.operations.filter((each) => !seen.has(each) && seen.add(each))) {
      for (const direction of ["input", "output"].filter((each) => operation[each])) {
        for (const extent of ["minimal", "full"] as const) {
          const message = operation[direction];
          const label = `${operation.name} ${direction} (${extent})`;
          try {
            const value = sampleBody(tables, message, extent);
            const xml = writeMessage(new Encoder({}), message, envelopeNamespace(port.version), value, {}).envelope();
            const reader = new MessageReader(message, "text/xml", { strict: true });
            reader.write(bytesOf(xml), true);
            assert.deepEqual(reader.contents().body, value);
            samples.push({ label, message, xml });
          } catch (error) {
            failures.push(`${label}: ${error.message.slice(0, 600)}`);
          }
        }
      }
    }
  }
  return { operations: seen.size, samples, failures };
}

/** Validates the literal ones among `samples`. `schemaError` is set where libxml2 cannot compile the schemas. */
export function validate({ documents, model, tables }, samples) {
  const folder = mkdtempSync(join(tmpdir(), "wsdl2ts-"));
  try {
    const literal = samples.filter(({ message }) => !message.encoding && !message.parts[0]?.any);
    if (!literal.length) return { valid: 0, failures: [] };
    const imports = [...writeSchemas(documents, folder)].map(([ns, file]) =>
      `<xs:import ${ns && `namespace="${ns}"`} schemaLocation="${file}"/>`
    );
    const declarations = literal.map(({ message, xml }, i) => {
      const [first] = message.parts;
      // Only an rpc wrapper has fields and yet is declared nowhere.
      const isRpc = first?.type.fields && !tables.ids.has(first.type);
      const body = find(parseTree(xml), "Body");
      const holder = isRpc ? body.children[0] : body;
      const content = holder.children.map(({ start, end }) => xml.slice(start, end)).join("");
      writeFileSync(
        join(folder, `${i}.xml`),
        `<driver:case${i} xmlns:driver="urn:driver"${declarationsOf(holder.scope)}>${content}</driver:case${i}>`,
      );
      const parts = (isRpc ? message.parts[0].type.fields() : message.parts).map((part) =>
        declarationOf(part, model.elements)
      );
      return `<xs:element name="case${i}"><xs:complexType><xs:sequence>${
        parts.join("")
      }</xs:sequence></xs:complexType></xs:element>`;
    });
    writeFileSync(
      join(folder, "driver.xsd"),
      `<xs:schema xmlns:xs="${XSD}" targetNamespace="urn:driver">${imports.join("")}${
        declarations.join("\n")
      }</xs:schema>`,
    );
    const args = ["--nonet", "--noout", "--huge", "--schema", "driver.xsd", ...literal.map((_, i) => `${i}.xml`)];
    const { stderr, error } = spawnSync("xmllint", args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
    assert.ifError(error);
    const lines = stderr.split("\n");
    if (stderr.includes("failed to compile")) {
      return {
        valid: 0,
        failures: [],
        schemaError: lines.find((line) => line.includes("error")),
      };
    }
    const passed = new Set(lines);
    const failures = literal.flatMap(({ label }, i) =>
      passed.has(`${i}.xml validates`) ? [] : `${label}: ${lines.find((line) => line.startsWith(`${i}.xml`))}`
    );
    return { valid: literal.length - failures.length, failures };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
