// Finds the envelopes in a recording's tree, whose keys tell what is a request and what a reply.
import { concat, isBytes } from "../../runtime/bytes/bytes.ts";
import type { Struct } from "../../runtime/objects.ts";
import { MAX_JSON_NESTING, TOO_DEEP } from "../json_source.ts";
import { bytesSpelledIn, envelopesInBytes, envelopesInString } from "./envelopes.ts";
import { actionIn, type Found, outcomeOf, showsPage } from "./headings.ts";
import { PassedOver, treeOfJson } from "./recording_trees.ts";

/** What the objects around a part of the tree say of it. */
interface Surroundings {
  direction?: Found["direction"];
  /** The Content-Encoding: empty where the nearest headers have none, and absent where there are no headers. */
  coding?: string | undefined;
  depth: number;
}

const REQUEST_KEY = /request$|^(req|postData|rawModeData)$/i;
const REPLY_KEY = /^(responses?|reply|res)$|^response(Content|_?body)$/i;
const HEADERS_KEY = /headers?$/i;
/** Where Postman has text that only quotes a message. */
const QUOTING_KEY = /^(description|script|preRequestScript|requestObject)$/;
/** Those of Ruby's encodings that say more than "bytes" or the default. */
const RUBY_CHARSET = /^(iso-8859|windows-|shift_jis|euc-|gbk|gb\d|big5|koi8)/i;

/** Headers as lines, be they text, a table, a list of names and values, or a list of both in turn. */
function headerLines(headers: unknown): string {
  if (typeof headers === "string") return `${headers}\n`;
  if (Array.isArray(headers) && typeof headers[0] === "string") {
    return headers.map((text, i) => i % 2 ? `${text}\n` : `${text}: `).join("");
  }
  const lineOf = ([key, item]: [string, Struct | null]): string =>
    `${item?.["name"] ?? item?.["key"] ?? key}: ${item?.["value"] ?? item}\n`;
  return Object.entries(headers ?? {}).map((entry) => lineOf(entry as [string, Struct])).join("");
}

function headersOf(tree: Struct): string | undefined {
  const keys = Object.keys(tree).filter((key) => HEADERS_KEY.test(key));
  return keys.length ? keys.map((key) => headerLines(tree[key])).join("") : undefined;
}

/** The HTTP status of an exchange or of a response. */
function httpStatusOf(tree: unknown): unknown {
  const { status, code, status_code: snakeCase, statusCode, responseCode } = (tree ?? {}) as Struct;
  const all = [status, code, snakeCase, statusCode, responseCode].map((each) => (each as Struct)?.["code"] ?? each);
  return all.find((each) => /^-?\d+$/.test(`${each}`));
}

function holdsPage(tree: unknown): boolean {
  if (typeof tree === "string") return showsPage(tree);
  if (typeof tree !== "object" || !tree || isBytes(tree)) return false;
  return Object.entries(tree).some(([key, item]) => !QUOTING_KEY.test(key) && holdsPage(item));
}

/** The Content-Type that a body has beside it: HAR's `mimeType`, or VCR's `encoding`. */
function typeBeside({ mimeType, encoding }: Struct): string | undefined {
  if (typeof mimeType === "string" && /^(?!multipart).*charset=/i.test(mimeType)) return mimeType;
  return typeof encoding === "string" && RUBY_CHARSET.test(encoding) ? `text/xml; charset=${encoding}` : undefined;
}

/** Notes on the envelopes within an object what its keys say of them, where nothing nearer has. */
function addFacts(tree: Struct, found: Found[], hasReply: boolean): void {
  const headers = headersOf(tree) ?? "";
  const action = actionIn(headers) || tree["action"];
  const operation = tree["bindingOperationName"] ?? tree["operation"];
  const target = (tree["url"] as Struct | undefined)?.["raw"] ?? tree["url"] ?? tree["uri"];
  // Beside a reply, only nock's raw headers are known to be the reply's own.
  const typed = hasReply ? headerLines(tree["rawHeaders"]) : headers;
  const contentType = typeBeside(tree) ?? /^content-type: (?!multipart)(.*)/im.exec(typed)?.[1];
  for (const each of found) {
    const isRequest = each.direction === "request";
    if (typeof action === "string" && isRequest) each.action ??= action;
    if (typeof target === "string" && isRequest) each.target ??= target;
    if (typeof operation === "string") each.operation ??= operation;
    if (contentType && !(hasReply && isRequest)) each.contentType ??= contentType;
  }
}

/** Notes what became of the requests within an object. `replies` is what its own keys have as replies. */
function addOutcomes(tree: Struct, requests: Found[], reply: Found | undefined, replies: unknown[]): void {
  const status = httpStatusOf(tree);
  const isPage = replies.some(holdsPage);
  const statuses = replies.length ? replies.map((each) => httpStatusOf(each) ?? status) : [status];
  // A reply that is found further down may be another exchange's.
  const outcomes = statuses.map((each) => outcomeOf(each, replies.length ? reply : undefined, isPage));
  const isRefused = outcomes.every((outcome) => outcome === "refused");
  const isAccepted = requests.length === 1 && outcomes.includes("accepted");
  for (const request of requests) {
    if (isRefused) request.outcome = "refused";
    else if (isAccepted && request.outcome !== "refused") request.outcome = "accepted";
  }
}

function directionUnder(key: string, hasReply: boolean): Found["direction"] {
  // nock has a request's body beside the response.
  if (REQUEST_KEY.test(key) || (hasReply && key === "body")) return "request";
  return REPLY_KEY.test(key) ? "reply" : undefined;
}

function foundInObject(tree: Struct, around: Surroundings): Found[] {
  const entries = Object.entries(tree).filter(([key]) => !QUOTING_KEY.test(key));
  const replies = entries.flatMap(([key, item]) => REPLY_KEY.test(key) ? item : []);
  const headers = headersOf(tree);
  const coding = headers === undefined ? around.coding : headers.match(/^content-encoding:.*/gim)?.join() ?? "";
  const found = entries.flatMap(([key, item]) => {
    const direction = directionUnder(key, replies.length > 0) ?? around.direction;
    return foundIn(item, { direction, coding, depth: around.depth + 1 });
  });
  if (!found.length) return found;
  addFacts(tree, found, replies.length > 0);
  const requests = found.filter(({ direction }) => direction === "request");
  const [reply, otherReply] = found.filter(({ direction }) => direction === "reply");
  addOutcomes(tree, requests, otherReply ? undefined : reply, replies);
  const [request] = requests;
  if (!request || !reply || found.length > 2) return found;
  // A reply that is only near its request, as in Burp's or SoapUI's XML, still tells the operation and may be a Fault.
  reply.request ??= request;
  if (outcomeOf(undefined, reply, false) === "refused") request.outcome = "refused";
  else if ("$content" in tree && !reply.isCutOff && request.outcome !== "refused") request.outcome = "accepted";
  return [request, reply];
}

/** The envelopes in a tree, in order. Throws `PassedOver` where the tree nests too deep. */
export function foundIn(tree: unknown, around: Surroundings = { depth: 0 }): Found[] {
  const { direction, coding, depth } = around;
  const within = { ...around, depth: depth + 1 };
  // Polly has the JSON of a list of pieces as a string.
  const pieces = typeof tree === "string" && tree.startsWith('["') ? treeOfJson(tree) : undefined;
  if (pieces) return foundIn(pieces, within);
  if (typeof tree === "string" || isBytes(tree)) {
    const found = isBytes(tree) ? envelopesInBytes(tree, coding) : envelopesInString(tree, coding);
    for (const each of found) {
      each.isAlone = false;
      if (direction) each.direction ??= direction;
    }
    return found;
  }
  if (typeof tree !== "object" || !tree) return [];
  if (depth >= MAX_JSON_NESTING) throw new PassedOver(`it ${TOO_DEEP}`);
  if (!Array.isArray(tree)) return foundInObject(tree as Struct, around);
  // nock and Polly have a compressed body in pieces.
  const bytes = tree.map((item) => typeof item === "string" ? bytesSpelledIn(item) : undefined);
  const items = bytes.length && bytes.every(isBytes) ? [concat(bytes)] : tree;
  return items.flatMap((item) => foundIn(item, within));
}
