// What the first lines of a log's entries, or of HTTP messages, say of the envelopes that follow them.
import { textOf } from "../../runtime/bytes/bytes.ts";
import { entryOf } from "../../runtime/objects.ts";
import type { SavedMessage } from "./messages.ts";

/** An envelope that has no name yet. */
export type Found = Omit<SavedMessage, "name"> & { isRefused?: boolean };

/** `> Op POST url` and `< Op 200`, as `log` writes them, or `POST url HTTP/1.1` and `HTTP/1.1 200`. */
const HEADING =
  /(?:^|\s)(?:[<>] (?<operation>\S+)|(?=POST \S+ HTTP\/)|HTTP\/[\d.]+) ?(?:POST (?<url>\S+)|(?<status>[2-5]\d\d)\b)/g;
const FAULT = /<([^\s<>:]+:)?Body[^<>]*>\s*<([^\s<>:]+:)?Fault[\s/>]/;

/** The action in the text of HTTP headers. */
export function actionIn(headers: string): string | undefined {
  return [...headers.matchAll(/(?:\bsoapaction:|; *action=)[ \t]*"?([^"\s;]*)/gi)].at(-1)?.[1];
}

/** Whether a status is no success. A browser notes 0 where none came. */
export function isFailure(status: unknown): boolean {
  return /^(0|[3-5]\d\d)$/.test(`${status}`);
}

/** Gives a reply its request, which a Fault refuses. */
export function pair(request: Found, reply: Found): void {
  reply.request = request;
  request.isRefused ||= FAULT.test(textOf(reply.bytes));
}

/** Follows the exchanges of one log. */
export class Headings {
  /** For each operation, the requests since all were last answered, and how many replies are still to come. */
  readonly #calls = new Map<string | undefined, { requests: Found[]; awaited: number }>();

  /** Reads the text up to the next envelope, or to the end, and notes on that envelope what it says. */
  read(text: string, next?: Found): void {
    const headings = [...text.matchAll(HEADING)];
    for (const heading of headings) {
      const { operation, url, status } = heading.groups!;
      const found = heading === headings.at(-1) ? next : undefined;
      if (found) Object.assign(found, { direction: status ? "reply" : "request" }, operation && { operation });
      if (status) this.#answer(operation, status, found);
      else {this.#ask(
          operation,
          found && Object.assign(found, { target: url, action: actionIn(text.slice(heading.index)) }),
        );}
    }
  }

  #ask(operation: string | undefined, request: Found | undefined): void {
    const calls = entryOf(this.#calls, operation, () => ({ requests: [], awaited: 0 }));
    if (request) calls.requests.push(request);
    calls.awaited++;
  }

  /** Which of several calls at once a reply belongs to is not known, so a refusal counts for them all. */
  #answer(operation: string | undefined, status: string, reply: Found | undefined): void {
    const calls = this.#calls.get(operation);
    if (!calls) return;
    for (const request of calls.requests) {
      request.isRefused ||= isFailure(status);
      if (reply) pair(request, reply);
    }
    calls.awaited--;
    // Plain HTTP has one call at a time.
    if (!calls.awaited || !operation) this.#calls.delete(operation);
  }
}
