// Tells by a Fault's codes and words what a public caller should not see. This is a best effort, for a gateway that has
// no `describeFault`.
import type { SoapFault } from "../errors.ts";

const LOGIN_CODE =
  /auth(enticat|ori[sz]|\b)|security|token|\blog[io]n|password|credential|session|api ?key|Failed Check|Message Expired/i;
const LOGIN_WORDS =
  /authenticat|authori[sz]ed|\blog(ged)?[- ]?[io]n\b|\bsign(ed)?[- ]in\b|password|credential|access (is )?denied|\b(api|access|secret|licen[cs]e|subscription)[-_ ]?key/i;
/** These also have everyday meanings, and count only where something is wrong with them. */
const LOGIN_THING = /\b(session|token|authori[sz]ation|signature|certificate|user ?name)/i;
const IS_BROKEN = /invalid|not valid|expire|timed out|missing|unknown|not found|revoked|failed|locked|\bno\b/i;

/** A word that may be an address: a URL, a user at a host and its port, IPv6, IPv4, or a host and its port. */
const LIKE_ADDRESS = /:\/\/|:.*@|@.*:|::|(:[\da-f]+){4}|\d\.\d+\.\d+\.\d|[a-z][-.\w]*:\d{2,5}\b(?!:)|\\\\\w/i;
const INNER_NAME = /\w\.(internal|intranet|intra|local|localdomain|lan|corp)\b|\blocalhost\b/i;
/** A private IPv4 address, or a URL that has a login, an IPv6 address or a host without a dot. */
const INNER_ADDRESS =
  /(?<![.\d])((10|127)\.\d+|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+|:\/\/([^/]*@|\[|[-\w]+(?![-.\w]))/;
const LONGEST_REASON = 500;

/** The words of a name such as `InvalidSessionFault` or `INVALID_LOGIN`. */
function wordsOfName(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1 $2").replaceAll("_", " ");
}

function tellsOfLogin(text: string): boolean {
  return LOGIN_WORDS.test(text) || (LOGIN_THING.test(text) && IS_BROKEN.test(text));
}

/** Whether a Fault seems to be about the gateway's own login, of which its caller knows nothing. */
export function isAboutLogin({ status, code, subcodes, faultName = "", reason }: SoapFault): boolean {
  if (status === 403 || LOGIN_CODE.test(wordsOfName(`${[code, ...subcodes]}`))) return true;
  return tellsOfLogin(wordsOfName(faultName)) || tellsOfLogin(firstLineOf(reason));
}

/** The first line of a reason, which leaves out a stack trace. */
function firstLineOf(reason: string): string {
  return reason.trim().slice(0, LONGEST_REASON).split(/[\r\n]| {2,}at /)[0]!;
}

/** The first line of a Fault's reason, without the words that look like an address. */
export function publicReason(reason: string): string {
  return firstLineOf(reason).replace(/\S+/g, (word) => LIKE_ADDRESS.test(word) || INNER_NAME.test(word) ? "..." : word);
}

/** The JSON of a declared fault without inner addresses. A public URL stays, since the WSDL may declare a link. */
export function publicDetail(json: unknown): unknown {
  if (typeof json === "string") {
    return json.replace(/\S+/g, (word) => INNER_ADDRESS.test(word) || INNER_NAME.test(word) ? "..." : word);
  }
  if (Array.isArray(json)) return json.map(publicDetail);
  if (typeof json !== "object" || !json) return json;
  return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, publicDetail(item)]));
}

/** Whether any text in a declared fault's JSON tells of a login. NetSuite, for one, says so only there. */
export function detailTellsOfLogin(json: unknown): boolean {
  if (typeof json === "string") return tellsOfLogin(firstLineOf(json).replaceAll("_", " "));
  return typeof json === "object" && !!json && Object.values(json).some(detailTellsOfLogin);
}
