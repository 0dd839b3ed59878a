// Puts text from a WSDL into code so that it stays text.
import { byText } from "../../runtime/objects.ts";

/** A string literal. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

/** A property's name, quoted where it is no identifier. */
export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** Indents every line but the first. */
export function indent(text: string): string {
  return text.replaceAll("\n", "\n  ");
}

/** A JSDoc comment and its line end; nothing for no text. The text cannot close it or act as a directive. */
export function jsDoc(text: string | undefined): string {
  if (!text) return "";
  const lines = text.replace(/\*\//g, "*\\/").replace(/(?<![\w.])@/g, "\\@").replace(
    /\b(deno|dprint)-(?=[-a-z]*ignore)/g,
    "$1 ",
  )
    .split("\n").map((line) => line.replace(/[\s\p{Cc}\p{Cf}]+/gu, " ").trim())
    .join("\n").trim().replace(/\n{3,}/g, "\n\n").split("\n");
  if (lines.length === 1) return lines[0] ? `/** ${lines[0]} */\n` : "";
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

/** An object type from its members, each with its semicolon. */
export function block(members: string[]): string {
  return members.length ? `{\n  ${indent(members.join("\n"))}\n}` : "Record<never, never>";
}

/** Declares and exports what `block` gives: as an interface, unless it has no members. */
export function objectType(name: string, body: string): string {
  return body[0] === "{" ? `export interface ${name} ${body}` : `export type ${name} = ${body};`;
}

/** An import or export of some names, with its line end; nothing for no names. */
export function importOf(names: Iterable<string>, from: string, keywords = "import type"): string {
  const sorted = [...names].sort((a, b) => byText(a.toLowerCase(), b.toLowerCase()) || byText(a, b));
  return sorted.length ? `${keywords} { ${sorted.join(", ")} } from ${quote(from)};\n` : "";
}

/** The name in the signature of an exported constant or function. */
export function exportedNameOf(signature: string): string | undefined {
  return /^export (?:const|function) ([\w$]+)/m.exec(signature)?.[1];
}

/** The signature of an exported value, as a .d.ts file has it. */
export function declared(signature: string): string {
  return `${signature.replace(/^export /m, "export declare ")};`;
}
