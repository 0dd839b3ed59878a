// What the add-on `wsdl` declares.
import { hasService, type Tables } from "../lower/mod.ts";
import { publishedWsdl } from "../lower/published.ts";
import type { AddonParts } from "./addon_parts.ts";
import { indent, quote } from "./syntax.ts";

function listOf(items: string[]): string {
  return `[\n  ${indent(items.join(",\n"))},\n]`;
}

/** The export `wsdl`. */
export function printWsdl(tables: Tables): AddonParts | undefined {
  if (!hasService(tables)) return undefined;
  const documents = publishedWsdl(tables).documents.map((pieces) =>
    listOf(pieces.map((piece) => {
      if (typeof piece === "object") return `{ port: ${quote(piece.port)}, address: ${quote(piece.address)} }`;
      return typeof piece === "string" ? quote(piece) : String(piece);
    }))
  );
  const declaration =
    `/** The WSDL and all that it imports, for the option \`wsdl\` of \`createHandler\`. It is no XML, and its form is not public. */
export const wsdl: string`;
  const definition = ` = JSON.stringify({\n  documents: ${indent(listOf(documents))},\n});`;
  return { values: [{ declaration, definition }], formatted: true };
}
