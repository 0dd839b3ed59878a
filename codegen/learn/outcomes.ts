// Works out from the order of a log's entries which requests the server has accepted.

/** What became of a request. Only an accepted one shows what the server takes. */
export type Outcome = "accepted" | "refused" | "unanswered";

/** Why a request teaches nothing. */
export const DOUBTS: Record<Exclude<Outcome, "accepted">, string> = {
  refused: "the server refused this request",
  unanswered: "no reply shows that the server accepted this request",
};

/** Requests that were sent before any of them was answered. Which reply is whose cannot be known. */
interface Batch<Request> {
  requests: Request[];
  /** How many were sent, some of which the log may not show, and how many have been answered with success. */
  sent: number;
  accepted: number;
  isAnswered: boolean;
  isRefused: boolean;
}

/** The calls in one log. A batch's requests count as accepted only if all of them were. */
export class Calls<Request> {
  readonly #batches: Array<Batch<Request>> = [];
  /** The latest batch of each operation. Its key is `undefined` where the log does not name the operation. */
  readonly #latest = new Map<unknown, Batch<Request>>();
  #lastAnswered: Batch<Request> | undefined = undefined;

  /** Notes a request. `request` is absent where the log has no envelope for it. */
  ask(operation: unknown, request: Request | undefined): void {
    let batch = this.#latest.get(operation);
    if (!batch || batch.isAnswered) {
      batch = { requests: [], sent: 0, accepted: 0, isAnswered: false, isRefused: false };
      this.#batches.push(batch);
      this.#latest.set(operation, batch);
    }
    batch.sent++;
    if (request) batch.requests.push(request);
  }

  /** Notes a reply to an operation, and gives the last request that it may answer. */
  answer(operation: unknown, outcome: Outcome): Request | undefined {
    const batch = this.#latest.get(operation) ?? this.#latest.get(undefined);
    if (!batch) return undefined;
    batch.isAnswered = true;
    if (outcome === "accepted") batch.accepted++;
    if (outcome === "refused") batch.isRefused = true;
    this.#lastAnswered = batch;
    return batch.requests.at(-1);
  }

  /** Notes a Fault, which does not tell its operation. It refuses all that is waiting, or else what was answered last. */
  fault(): void {
    const waiting = [...this.#latest.values()].filter(({ sent, accepted, isRefused }) => accepted < sent && !isRefused);
    if (!waiting.length && this.#lastAnswered) waiting.push(this.#lastAnswered);
    for (const batch of waiting) {
      batch.isAnswered = true;
      batch.isRefused = true;
      this.#lastAnswered = batch;
    }
  }

  /** What became of each request, once the whole log has been read. */
  *outcomes(): Iterable<[Request, Outcome]> {
    for (const { requests, sent, accepted, isRefused } of this.#batches) {
      const unlessRefused = accepted >= sent ? "accepted" : "unanswered";
      for (const request of requests) yield [request, isRefused ? "refused" : unlessRefused];
    }
  }
}
