// What the first lines of a log's entries, or of HTTP messages, say of the envelopes that follow them.
import { textOf } from "../../runtime/bytes/bytes.ts";
import type { SavedMessage } from "./messages.ts";
import { Calls, type Outcome } from "./outcomes.ts";

/** An envelope that has no name yet. */
export interface Found extends Omit<SavedMessage, "name"> {
  /** For a request, what its recording shows to have become of it. */
  outcome?: Outcome;
  /** It is only the start of an envelope. */
  isCutOff?: boolean;
  /** Its text has nothing around it, as in a file that was saved for it alone. */
  isAlone?: boolean;
}

/** The headings of the `log` plugin on a client and on a handler, of HTTP itself, of zeep and of CXF. */
const HEADINGS = [
  String.raw`> (?:(?<operation>\S+) )?POST (?<url>\S+)`,
  String.raw`< (?<answered>\S+) (?<status>[2-5]\d\d)\b`,
  String.raw`POST (?<httpUrl>\S+) HTTP/`,
  String.raw`HTTP/[\d.]+ (?<httpStatus>[2-5]\d\d)\b`,
  String.raw`HTTP Post to (?<zeepUrl>\S+):`,
  String.raw`HTTP Response from \S+ \(status: (?<zeepStatus>[2-5]\d\d)\)`,
  String.raw`REQ_(?:IN|OUT)\b`,
  String.raw`Response-?Code: (?<cxfStatus>[2-5]\d\d)\b`,
];
const HEADING = RegExp(String.raw`(?:^|\s)(?:${HEADINGS.join("|")})`, "g");
const FAULT = /<([^\s<>:]+:)?Body[^<>]*>\s*<([^\s<>:]+:)?Fault[\s/>]/;

/** The action in the text of HTTP headers. */
export function actionIn(headers: string): string | undefined {
  return [...headers.matchAll(/(?:\bsoapaction:|; *action=)[ \t]*"?([^"\s;]*)/gi)].at(-1)?.[1];
}

/**
 * What a reply shows of its request. `envelope` is the reply's, if it has one. Without one, `isPage` says that its body
 * is a web page, as a login's is. A browser notes the status 0 or -1 where no reply came.
 */
export function outcomeOf(status: unknown, envelope: Found | undefined, isPage: boolean): Outcome {
  if (/^[3-5]\d\d$/.test(`${status}`) || (envelope && FAULT.test(textOf(envelope.bytes)))) return "refused";
  if (/^(0|-\d+)$/.test(`${status}`) || envelope?.isCutOff) return "unanswered";
  return envelope || (/^2\d\d$/.test(`${status}`) && !isPage) ? "accepted" : "unanswered";
}

/** Whether a reply's text shows it to be a web page. */
export function showsPage(text: string): boolean {
  return /<html|<!doctype html|text\/html/i.test(text);
}

/** Follows the exchanges of one log. */
export class Headings {
  readonly #calls = new Calls<Found>();

  /** Reads the text up to the next envelope, or to the end, and notes on that envelope what the text says. */
  read(text: string, next?: Found): void {
    const headings = [...text.matchAll(HEADING)];
    headings.forEach(({ groups = {}, index }, i) => {
      const operation = groups["operation"] ?? groups["answered"];
      const status = groups["status"] ?? groups["httpStatus"] ?? groups["zeepStatus"] ?? groups["cxfStatus"];
      const entry = text.slice(index, headings[i + 1]?.index);
      const found = i === headings.length - 1 ? next : undefined;
      if (found) found.direction = status ? "reply" : "request";
      if (found && operation) found.operation = operation;
      if (status) {
        const request = this.#calls.answer(operation, outcomeOf(status, found, showsPage(entry)));
        if (found && request) found.request = request;
        return;
      }
      if (found) found.target = groups["url"] ?? groups["httpUrl"] ?? groups["zeepUrl"];
      if (found) found.action = actionIn(entry);
      this.#calls.ask(operation, found);
    });
  }

  /** Notes on each request what became of it. */
  end(): void {
    for (const [request, outcome] of this.#calls.outcomes()) request.outcome = outcome;
  }
}
