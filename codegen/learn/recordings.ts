// Takes the messages out of what people have: HAR files, cassettes, Postman collections, SoapUI projects and logs.
// Each of those is a tree in JSON, YAML or XML, whose keys tell what is a request and what a reply.
import { parse as parseJson, type ParseError } from "jsonc-parser";
import { parseAllDocuments } from "yaml";
import { isBytes, textOf } from "../../runtime/bytes/bytes.ts";
import type { XmlElement } from "../../runtime/element.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { parseXml } from "../../runtime/mod.ts";
import { childElements, ownText } from "../../runtime/xml/tree.ts";
import { DEFAULT_LIMITS } from "../options.ts";
import { actionIn, envelopesInBytes, envelopesInString, type Found } from "./envelopes.ts";
import type { SavedMessage } from "./messages.ts";

type Direction = NonNullable<Found["direction"]>;

const REQUEST_KEY = /request$|^(req|postData)$/i;
const REPLY_KEY = /^(responses?|reply|res)$|^response(Content|_?body)$/i;
const HEADERS_KEY = /headers?$/i;
const FAULT = /<([^\s<>:]+:)?Body[^<>]*>\s*<([^\s<>:]+:)?Fault[\s/>]/;
const QUOTED = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/g;

/** Headers as lines, be they a table or a list of names and values. */
function headerLines(headers: unknown): string {
  return Object.entries(headers ?? {}).map(([key, item]) =>
    `${item?.name ?? item?.key ?? key}: ${item?.value ?? item}\n`
  ).join("");
}

/** Whether an exchange or its response has a status that is no success. A browser notes 0 where none came. */
function hasFailed(tree: unknown): boolean {
  const { status, code, status_code: other } = (tree ?? {}) as Record<string, unknown>;
  const given = [status, (status as { code?: unknown } | null)?.code, code, other];
  return given.some((each) => /^(0|[45]\d\d)$/.test(`${each}`));
}

/** Gives each reply the request before it, which a Fault refuses. */
function paired(found: Found[]): Found[] {
  let request: Found | undefined;
  for (const each of found) {
    if (each.direction === "request") request = each;
    else if (each.direction === "reply" && request && !each.request) {
      each.request = request;
      request.isRefused ||= FAULT.test(textOf(each.bytes));
      request = undefined;
    }
  }
  return found;
}

/** Leaves out each refused request, and its copies that no reply shows to have been accepted. */
function withoutRefused(found: Found[]): Found[] {
  const isRefused = (each: Found): boolean => each.direction === "request" && !!each.isRefused;
  const refused = new Set(found.filter(isRefused).map(({ bytes }) => textOf(bytes)));
  const answered = new Set(found.map(({ request }) => request));
  return found.filter((each) => !isRefused(each) && (answered.has(each) || !refused.has(textOf(each.bytes))));
}

function foundInObject(tree: Record<string, unknown>, direction: Direction | undefined, depth: number): Found[] {
  const entries = Object.entries(tree);
  const hasReply = entries.some(([key]) => REPLY_KEY.test(key));
  const found = entries.flatMap(([key, item]) => {
    // nock has a request's body beside the response.
    const isRequest = REQUEST_KEY.test(key) || hasReply && key === "body";
    return foundIn(item, isRequest ? "request" : REPLY_KEY.test(key) ? "reply" : direction, depth + 1);
  });
  if (!found.length) return found;
  const headers = entries.map(([key, item]) => HEADERS_KEY.test(key) ? headerLines(item) : "").join("");
  const action = actionIn(headers) || tree["action"];
  const operation = tree["bindingOperationName"] ?? tree["operation"];
  const contentType = /^content-type: (?!multipart)(.*)/im.exec(headers)?.[1];
  const isRefused = hasFailed(tree) || entries.some(([key, item]) => REPLY_KEY.test(key) && hasFailed(item));
  for (const each of found) {
    if (typeof action === "string" && each.direction === "request") each.action ??= action;
    if (typeof operation === "string") each.operation ??= operation;
    if (contentType && !hasReply) each.contentType ??= contentType;
    each.isRefused ||= isRefused;
  }
  const [requests, replies] = ["request", "reply"].map((wanted) => found.filter((each) => each.direction === wanted));
  return requests!.length === 1 && replies!.length === 1 && found.length === 2
    ? paired([...requests!, ...replies!])
    : found;
}

function foundIn(tree: unknown, direction: Direction | undefined, depth = 0): Found[] {
  if (typeof tree === "string" || isBytes(tree)) {
    const found = isBytes(tree) ? envelopesInBytes(tree) : envelopesInString(tree);
    return found.map((each) => ({ ...direction && { direction }, ...each }));
  }
  if (typeof tree !== "object" || !tree || depth > DEFAULT_LIMITS.nesting) return [];
  if (!Array.isArray(tree)) return foundInObject(tree as Record<string, unknown>, direction, depth);
  // nock has a compressed body in hexadecimal pieces.
  const isInPieces = tree.length && tree.every((item) => typeof item === "string" && /^[\da-f]+$/.test(item));
  return (isInPieces ? [tree.join("")] : tree).flatMap((item) => foundIn(item, direction, depth + 1));
}

function treeOfXml(element: XmlElement): unknown {
  // SoapUI spells out a carriage return.
  const own = ownText(element).replace(/\\r(?=\n)/g, "");
  const children = childElements(element).map((child) => ({ [child.name]: treeOfXml(child) }));
  return { ...element.attributes, $content: [own, ...children] };
}

/** The tree of a recording; `undefined` where the text is none of JSON, YAML and XML around something else. */
function treeOf(name: string, text: string): unknown {
  if (/^\s*[[{]/.test(text)) {
    const errors: ParseError[] = [];
    const json = parseJson(text, errors, { allowTrailingComma: true });
    return errors.length ? undefined : json;
  }
  if (/\.ya?ml$/i.test(name) || /^\s*(---|%YAML|\w*interactions:|-\s)/.test(text)) {
    const documents = parseAllDocuments(text, { logLevel: "silent", uniqueKeys: false });
    return documents.some(({ errors }) => errors.length)
      ? undefined
      : documents.map((each) => each.toJS({ maxAliasCount: 10_000 }));
  }
  const root = /^\s*(?:<[?!][^>]*>\s*)*<(?:[^\s<>:]+:)?([^\s<>/]+)/.exec(text)?.[1];
  if (!root || root === "Envelope") return undefined;
  try {
    return treeOfXml(parseXml(text));
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

function stringsIn(code: string): unknown[] {
  return (code.match(QUOTED) ?? []).map((quoted) => parseJson(quoted));
}

/** One exchange in the code that nock's recorder prints, as nock's JSON has it. */
function treeOfNockCode(code: string): unknown {
  const [request = "", reply = ""] = code.split(".reply(");
  const action = /soapaction["']\s*[,:]\s*["'](?:\\")?([^"'\\]*)/i.exec(request)?.[1];
  return { body: stringsIn(request), action, status: parseInt(reply), response: stringsIn(reply) };
}

/** The envelopes in a log. Some logs have them in JSON's quotes. */
function foundInText(bytes: Uint8Array, text: string): Found[] {
  if (/\bnock\(/.test(text)) return foundIn(text.split(/\bnock\(/).map(treeOfNockCode), undefined);
  return paired(/Envelope\s[^<>]*=\\"/.test(text) ? foundIn(stringsIn(text), undefined) : envelopesInBytes(bytes));
}

/** The messages in a file. One in which no envelope is found is a message itself, since it may be a schema's document. */
export function messagesIn(name: string, bytes: Uint8Array): SavedMessage[] {
  const text = textOf(bytes);
  const inTree = foundIn(treeOf(name, text), undefined);
  const all = inTree.length ? inTree : foundInText(bytes, text);
  if (!all.length) return [{ name, bytes }];
  const found = withoutRefused(all);
  return found.map((each, i) => ({ ...each, name: found.length > 1 ? `${name}#${i + 1}` : name }));
}
