// The one signal of a call, which follows the caller's own and the time-out.
import { memo } from "../objects.ts";

/** As much of an `AbortSignal` as the runtime uses. */
export interface Abortable {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
  /** Gives the platform's own signal, unless this is one. */
  toSignal?(): AbortSignal;
}

/** Longer delays overflow `setTimeout`. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Stands for a call's `AbortController`, which costs Node about as much as all the rest of a small call. */
class Deadline implements Abortable {
  aborted = false;
  reason: unknown;
  readonly #listeners = new Set<() => void>();
  #controller: AbortController | undefined;

  addEventListener(_type: "abort", listener: () => void): void {
    this.#listeners.add(listener);
  }

  removeEventListener(_type: "abort", listener: () => void): void {
    this.#listeners.delete(listener);
  }

  abort(reason: unknown): void {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    this.#listeners.forEach((listener) => listener());
    this.#controller?.abort(reason);
  }

  toSignal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.aborted) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }
}

/** The platform's own signal, for fetch and for a user's plugin. */
export function platformSignal(signal: Abortable | null): AbortSignal | null {
  return signal?.toSignal?.() ?? signal as AbortSignal | null;
}

/** The calls under each of the callers' signals. Node warns of a leak where one signal has many listeners. */
const callsUnder = /* @__PURE__ */ memo((signal: AbortSignal) => {
  const calls = new Set<Deadline>();
  return { calls, abortAll: (): void => calls.forEach((call) => call.abort(signal.reason)) };
});

/** Makes a call follow a signal, and gives the way to stop that. A listener that stayed would keep Deno from exiting. */
function followSignal(signal: AbortSignal, call: Deadline): () => void {
  const { calls, abortAll } = callsUnder(signal);
  calls.add(call);
  signal.addEventListener("abort", abortAll);
  return () => {
    calls.delete(call);
    if (!calls.size) signal.removeEventListener("abort", abortAll);
  };
}

/** Throws a signal's reason once it has aborted. React Native's signals have no method for that. */
export function stopIfAborted(signal: Abortable | null | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

/** A signal for one call, if it needs one, and the function to call when it is over. */
export function startDeadline(
  given: AbortSignal | undefined,
  timeoutMs = Infinity,
): [signal: Abortable | null, release: () => void] {
  stopIfAborted(given);
  const isTimed = timeoutMs <= LONGEST_TIMEOUT;
  if (!given && !isTimed) return [null, () => {}];
  const deadline = new Deadline();
  const unfollow = given && followSignal(given, deadline);
  const expire = (): void => deadline.abort(new DOMException(`No reply within ${timeoutMs} ms`, "TimeoutError"));
  const timer = isTimed ? setTimeout(expire, timeoutMs) : undefined;
  return [deadline, () => {
    clearTimeout(timer);
    unfollow?.();
  }];
}

/** Settles with `work`, or on abort, even where a plugin or a custom fetch ignores the signal. */
export function unlessAborted<T>(signal: Abortable | null | undefined, work: () => Promise<T>): Promise<T> {
  if (!signal) return work();
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    work().then(resolve, reject);
  });
}
