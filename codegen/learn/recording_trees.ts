// Parses a recording, whatever its syntax, into one kind of tree: objects, arrays, strings and bytes.
import { parse as parseJson, type ParseError } from "jsonc-parser";
import { parseAllDocuments } from "yaml";
import { DoctypeFilter } from "../../runtime/documents/doctype.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { limitsOf } from "../../runtime/limits.ts";
import { XMLNS } from "../../runtime/xml/names.ts";
import {
  attributeIn,
  elementAt,
  type ElementNode,
  NodeBuilder,
  nodesIn,
  trimmedText,
} from "../../runtime/xml/nodes.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";
import { TOO_DEEP, tooDeepAt } from "../json_source.ts";

/** A whole file teaches nothing. The message says why. */
export class PassedOver extends Error {}

/** The parser takes up to a hundred times a file's size in memory. */
const MAX_YAML_LENGTH = 1 << 25;
/** A secret that was masked by hand as `***` with no quotes, which YAML takes for an alias. */
const BARE_STARS = /(?<=^[ \t]*(?:- |[-\w]+: ))\*{2,}(?=[ \t\r]*$)/gm;
const IN_DOUBLE_QUOTES = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/g;
const IN_ANY_QUOTES = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`]*`/g;
const LINE_OF_ERB = /^[ \t]*<%[^=].*%>[ \t\r]*$/gm;
/** SoapUI's id for the assertion that a reply is a Fault. Its opposite is "SOAP Fault Assertion". */
const EXPECTS_FAULT = "Not SOAP Fault Assertion";

/** The tree of JSON, which may have comments; `undefined` where the text is none. */
export function treeOfJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch { /* The slower parser takes comments and trailing commas. */ }
  if (tooDeepAt(text) !== undefined) throw new PassedOver(`it ${TOO_DEEP}`);
  const errors: ParseError[] = [];
  const json = parseJson(text, errors, { allowTrailingComma: true });
  return errors.length ? undefined : json;
}

function documentsOfYaml(yaml: string): unknown[] | undefined {
  try {
    const documents = parseAllDocuments(yaml, { logLevel: "silent", uniqueKeys: false });
    if (documents.some(({ errors }) => errors.length)) return undefined;
    return documents.map((each) => each.toJS({ maxAliasCount: 10_000 }));
  } catch {
    // An alias leads nowhere, or aliases are used too often.
    return undefined;
  }
}

function treeOfYaml(text: string, say: (note: string) => void): unknown {
  if (text.length > MAX_YAML_LENGTH) {
    throw new PassedOver(`it is YAML of more than ${MAX_YAML_LENGTH >> 20} MiB, which is the limit; split it`);
  }
  // Older libyaml, which Ruby uses, ends a quoted string at the start of a line. YAML wants that indented.
  const mended = (): string =>
    text.replace(/^'\r?$/gm, `${" ".repeat(80)}$&`).replace(LINE_OF_ERB, "").replace(BARE_STARS, '"$&"');
  const documents = documentsOfYaml(text) ?? documentsOfYaml(mended());
  if (!documents) say("it is not valid YAML, so it is searched as plain text");
  return documents ?? [];
}

function childrenCalled(element: ElementNode, local: string): ElementNode[] {
  return nodesIn(element).filter(({ tag }) => tag.local === local);
}

/** Whether an assertion of SoapUI's wants its request to be refused. */
function expectsRefusal(assertion: ElementNode): boolean {
  const [codes] = nodesIn(assertion).flatMap((configuration) => childrenCalled(configuration, "codes"));
  const type = attributeIn(assertion, "type");
  if (type === EXPECTS_FAULT) return true;
  return type === "Valid HTTP Status Codes" && !!codes && !/\b2\d\d/.test(trimmedText(codes));
}

/** The tree of an element, with what SoapUI says in elements of their own under the keys that others have for it. */
function treeOfElement(element: ElementNode): unknown {
  const { tag, values, content } = element;
  const textIn = (local: string): string | undefined => childrenCalled(element, local).map(trimmedText)[0] || undefined;
  // SoapUI spells out a carriage return.
  const text = content.filter((item) => typeof item === "string").join("").replace(/\\r(?=\n)/g, "");
  const attributes = tag.attributes.flatMap(({ ns, expanded }, i) => ns === XMLNS ? [] : [[expanded, values[i]]]);
  const children = nodesIn(element).filter((child) => child.tag.local !== "assertion");
  return {
    operation: textIn("operation"),
    url: tag.local === "interface" ? attributeIn(element, "name") : textIn("interface"),
    status: childrenCalled(element, "assertion").some(expectsRefusal) ? 500 : undefined,
    ...Object.fromEntries(attributes),
    $content: [text, ...children.map((child) => ({ [child.tag.local]: treeOfElement(child) }))],
  };
}

function treeOfXml(text: string): unknown {
  const root = /^\s*(?:<[?!][^>]*>\s*)*<(?:[^\s<>:]+:)?([^\s<>/]+)/.exec(text)?.[1];
  if (!root || root === "Envelope") return undefined;
  try {
    const builder = new NodeBuilder([], limitsOf());
    new XmlReader(builder, limitsOf()).write(new DoctypeFilter().read(text.trimStart(), true), true);
    return treeOfElement(elementAt(builder.document));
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
  const asInJson = (piece: string): string => {
    if (piece === "\\'") return "'";
    return piece.length > 1 ? piece : JSON.stringify(piece).slice(1, -1);
  };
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
    const headers = reply.matchAll(/(content-type|content-encoding)["']\s*[,:]\s*["']([^"']*)/gi);
    const rawHeaders = [...headers].flatMap((match) => match.slice(1));
    return { body: stringsInCode(request), action, status: parseInt(reply), response, rawHeaders };
  });
}

/** The tree of a recording; `undefined` where the text is none of JSON, YAML, nock's code and XML around something else. */
export function treeOf(name: string, text: string, say: (note: string) => void): unknown {
  if (/^\s*[[{]/.test(text)) return treeOfJson(text);
  if (/\.ya?ml$/i.test(name) || /^\s*(---\s|%YAML|\w*interactions:|-\s)/.test(text)) return treeOfYaml(text, say);
  return treeOfXml(text) ?? (/\bnock\(/.test(text) ? text.split(/\bnock\(/).flatMap(treesOfNockScope) : undefined);
}
