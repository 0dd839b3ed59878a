// Parses a recording, whatever its syntax, into one kind of tree: objects, arrays, strings and bytes.
import { parse as parseJson, type ParseError } from "jsonc-parser";
import { parseAllDocuments } from "yaml";
import type { XmlElement } from "../../runtime/element.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { parseXml } from "../../runtime/mod.ts";
import { childElements, ownText } from "../../runtime/xml/tree.ts";

const IN_DOUBLE_QUOTES = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/g;
const IN_ANY_QUOTES = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`]*`/g;
const LINE_OF_ERB = /^[ \t]*<%[^=].*%>[ \t\r]*$/gm;
/** SoapUI's id for the assertion that a reply is a Fault. Its opposite is "SOAP Fault Assertion". */
const EXPECTS_FAULT = "Not SOAP Fault Assertion";

/** The tree of JSON; `undefined` where the text is none. */
export function treeOfJson(text: string): unknown {
  const errors: ParseError[] = [];
  const json = parseJson(text, errors, { allowTrailingComma: true });
  return errors.length ? undefined : json;
}

function treeOfYaml(text: string, say: (note: string) => void): unknown {
  // Older libyaml, which Ruby uses, ends a quoted string at the start of a line. YAML wants that indented.
  const indented = text.replace(/^'\r?$/gm, `${" ".repeat(80)}$&`);
  for (const yaml of [text, indented.replace(LINE_OF_ERB, "")]) {
    const documents = parseAllDocuments(yaml, { logLevel: "silent", uniqueKeys: false });
    if (documents.every(({ errors }) => !errors.length)) {
      return documents.map((each) => each.toJS({ maxAliasCount: 10_000 }));
    }
  }
  say("it is not valid YAML, so it is searched as plain text");
  return [];
}

/** Whether an assertion of SoapUI's wants its request to be refused. */
function expectsRefusal(assertion: XmlElement): boolean {
  const [codes] = childElements(assertion).flatMap(childElements).filter(({ name }) => name === "codes");
  const type = assertion.attributes?.["type"];
  return type === EXPECTS_FAULT || type === "Valid HTTP Status Codes" && !!codes && !/\b2\d\d/.test(ownText(codes));
}

/** The tree of an element, with what SoapUI says in elements of their own under the keys that others have for it. */
function treeOfElement(element: XmlElement): unknown {
  const named = (wanted: string): XmlElement[] => childElements(element).filter(({ name }) => name === wanted);
  const textIn = (name: string): string | undefined => named(name).map(ownText)[0]?.trim() || undefined;
  // SoapUI spells out a carriage return.
  const own = ownText(element).replace(/\\r(?=\n)/g, "");
  const children = childElements(element).filter(({ name }) => name !== "assertion");
  return {
    operation: textIn("operation"),
    url: element.name === "interface" ? element.attributes?.["name"] : textIn("interface"),
    status: named("assertion").some(expectsRefusal) ? 500 : undefined,
    ...element.attributes,
    $content: [own, ...children.map((child) => ({ [child.name]: treeOfElement(child) }))],
  };
}

function treeOfXml(text: string): unknown {
  const root = /^\s*(?:<[?!][^>]*>\s*)*<(?:[^\s<>:]+:)?([^\s<>/]+)/.exec(text)?.[1];
  if (!root || root === "Envelope") return undefined;
  try {
    return treeOfElement(parseXml(text));
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

/** The strings in JSON's quotes that some text has. */
export function quotedIn(text: string): string[] {
  return (text.match(IN_DOUBLE_QUOTES) ?? []).map((quoted) => parseJson(quoted));
}

function stringsInCode(code: string): string[] {
  const asInJson = (piece: string): string =>
    piece === "\\'" ? "'" : piece.length > 1 ? piece : JSON.stringify(piece).slice(1, -1);
  return (code.match(IN_ANY_QUOTES) ?? []).map((quoted) =>
    parseJson(`"${quoted.slice(1, -1).replace(/\\.|[^ !#-~]/g, asInJson)}"`)
  );
}

/** The exchanges after one `nock(` in code, as nock's JSON has them. */
function treesOfNockScope(code: string): unknown[] {
  const [scope = "", ...exchanges] = code.split(".post(");
  return exchanges.map((exchange) => {
    const [request = "", reply = ""] = exchange.split(".reply(");
    const action = /soapaction["']?\s*[,:]\s*["'](?:\\?")?([^"'\\]*)/i.exec(request + scope)?.[1];
    // A body in pieces is a list of its own, before that of the headers.
    const response = stringsInCode(/^\s*\d+\s*,\s*\[[^\]]*/.exec(reply)?.[0] ?? reply);
    const rawHeaders = /(content-type)["']\s*[,:]\s*["']([^"']*)/i.exec(reply)?.slice(1);
    return { body: stringsInCode(request), action, status: parseInt(reply), response, rawHeaders };
  });
}

/** The tree of a recording; `undefined` where the text is none of JSON, YAML, nock's code and XML around something else. */
export function treeOf(name: string, text: string, say: (note: string) => void): unknown {
  if (/^\s*[[{]/.test(text)) return treeOfJson(text);
  if (/\.ya?ml$/i.test(name) || /^\s*(---\s|%YAML|\w*interactions:|-\s)/.test(text)) return treeOfYaml(text, say);
  return treeOfXml(text) ?? (/\bnock\(/.test(text) ? text.split(/\bnock\(/).flatMap(treesOfNockScope) : undefined);
}
