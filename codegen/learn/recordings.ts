// Takes the messages out of what people have: HAR files, cassettes, Postman collections, SoapUI projects and logs.
// Each of those but a log is a tree, whose keys tell what is a request and what a reply.
import { concat, isBytes, textOf } from "../../runtime/bytes/bytes.ts";
import type { Struct } from "../../runtime/objects.ts";
import { DEFAULT_LIMITS } from "../options.ts";
import { bytesSpelledIn, envelopesInBytes, envelopesInString, withoutWideText } from "./envelopes.ts";
import { actionIn, type Found, isFailure, pair } from "./headings.ts";
import type { SavedMessage } from "./messages.ts";
import { quotedIn, treeOf, treeOfJson } from "./recording_trees.ts";

type Direction = NonNullable<Found["direction"]>;

const REQUEST_KEY = /request$|^(req|postData|rawModeData)$/i;
const REPLY_KEY = /^(responses?|reply|res)$|^response(Content|_?body)$/i;
const HEADERS_KEY = /headers?$/i;
/** Where Postman has text that only quotes a message. */
const QUOTING_KEY = /^(description|script|preRequestScript|requestObject)$/;

/** Headers as lines, be they text, a table, a list of names and values, or a list of both in turn. */
function headerLines(headers: unknown): string {
  if (typeof headers === "string") return `${headers}\n`;
  if (Array.isArray(headers) && typeof headers[0] === "string") {
    return headers.map((text, i) => i % 2 ? `${text}\n` : `${text}: `).join("");
  }
  return Object.entries(headers ?? {}).map(([key, item]) =>
    `${item?.name ?? item?.key ?? key}: ${item?.value ?? item}\n`
  ).join("");
}

/** Whether an exchange, its response, or one of its responses has a status that is no success. */
function hasFailed(tree: unknown): boolean {
  const { status, code, status_code: other, responseCode } = (tree ?? {}) as Struct;
  return [status, code, other, responseCode].some((each) => isFailure((each as Struct | null)?.["code"] ?? each));
}

/** Leaves out each refused request, and its copies that no reply shows to have been accepted. */
function withoutRefused(found: Found[]): Found[] {
  const isRefused = (each: Found): boolean => each.direction === "request" && !!each.isRefused;
  const refused = new Set(found.filter(isRefused).map(({ bytes }) => textOf(bytes)));
  const answered = new Set(found.map(({ request }) => request));
  return found.filter((each) => !isRefused(each) && (answered.has(each) || !refused.has(textOf(each.bytes))));
}

/** Notes on the envelopes within an object what its keys say of them, where nothing nearer has. */
function addFacts(tree: Struct, found: Found[], replies: unknown[]): void {
  const headers = Object.entries(tree).map(([key, item]) => HEADERS_KEY.test(key) ? headerLines(item) : "").join("");
  const action = actionIn(headers) || tree["action"];
  const operation = tree["bindingOperationName"] ?? tree["operation"];
  const target = (tree["url"] as Struct | undefined)?.["raw"] ?? tree["url"] ?? tree["uri"];
  // Beside a reply, only nock's raw headers are known to be its own.
  const typed = replies.length ? headerLines(tree["rawHeaders"]) : headers;
  const contentType = /^content-type: (?!multipart)(.*)/im.exec(typed)?.[1];
  const isRefused = hasFailed(tree) || replies.length > 0 && replies.every(hasFailed);
  for (const each of found) {
    const isRequest = each.direction === "request";
    if (typeof action === "string" && isRequest) each.action ??= action;
    if (typeof target === "string" && isRequest) each.target ??= target;
    if (typeof operation === "string") each.operation ??= operation;
    if (contentType && !(replies.length && isRequest)) each.contentType ??= contentType;
    each.isRefused ||= isRefused;
  }
}

function foundInObject(tree: Struct, direction: Direction | undefined, depth: number): Found[] {
  const entries = Object.entries(tree).filter(([key]) => !QUOTING_KEY.test(key));
  const replies = entries.flatMap(([key, item]) => REPLY_KEY.test(key) ? item : []);
  const found = entries.flatMap(([key, item]) => {
    // nock has a request's body beside the response.
    const isRequest = REQUEST_KEY.test(key) || replies.length > 0 && key === "body";
    return foundIn(item, isRequest ? "request" : REPLY_KEY.test(key) ? "reply" : direction, depth + 1);
  });
  if (!found.length) return found;
  addFacts(tree, found, replies);
  const [request, reply] = ["request", "reply"].map((wanted) => found.find((each) => each.direction === wanted));
  if (!request || !reply || found.length > 2) return found;
  if (!reply.request) pair(request, reply);
  return [request, reply];
}

function foundIn(tree: unknown, direction: Direction | undefined, depth = 0): Found[] {
  // Polly has the JSON of a list of pieces as a string.
  const pieces = typeof tree === "string" && tree.startsWith('["') ? treeOfJson(tree) : undefined;
  if (pieces) return foundIn(pieces, direction, depth + 1);
  if (typeof tree === "string" || isBytes(tree)) {
    const found = isBytes(tree) ? envelopesInBytes(tree) : envelopesInString(tree);
    for (const each of found) if (direction) each.direction ??= direction;
    return found;
  }
  if (typeof tree !== "object" || !tree || depth > DEFAULT_LIMITS.nesting) return [];
  if (!Array.isArray(tree)) return foundInObject(tree as Struct, direction, depth);
  // nock and Polly have a compressed body in pieces.
  const bytes = tree.map((item) => typeof item === "string" ? bytesSpelledIn(item) : undefined);
  const items = bytes.length && bytes.every(isBytes) ? [concat(bytes)] : tree;
  return items.flatMap((item) => foundIn(item, direction, depth + 1));
}

/** The envelopes in a log. Some logs have their entries in JSON's quotes. */
function foundInText(bytes: Uint8Array, text: string): Found[] {
  return /Envelope\s[^<>]*=\\"/.test(text) ? envelopesInString(quotedIn(text).join("\n")) : envelopesInBytes(bytes);
}

/**
 * The messages in a file. One in which no envelope is found is a message itself, since it may be a schema's document,
 * unless it is JSON or YAML. `say` hears what is left out.
 */
export function messagesIn(name: string, bytes: Uint8Array, say: (note: string) => void = () => {}): SavedMessage[] {
  const text = textOf(withoutWideText(bytes));
  const tree = treeOf(name, text, say);
  const inTree = foundIn(tree, undefined);
  const all = inTree.length ? inTree : foundInText(bytes, text);
  if (!all.length && (!tree || /^\s*</.test(text))) return [{ name, bytes }];
  const found = withoutRefused(all);
  if (!all.length) say("it holds no envelope");
  if (found.length < all.length) say("a request that was refused teaches nothing, and is left out");
  if (text.includes("[cut at maxLength]")) say("a message that is cut at the log's maxLength is left out");
  return found.map((each, i) => ({ ...each, name: found.length > 1 ? `${name}#${i + 1}` : name }));
}
