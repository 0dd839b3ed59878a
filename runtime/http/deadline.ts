// The one signal of a call, which follows the caller's own and the time-out.
import { memo } from "../objects.ts";

/** Longer delays overflow `setTimeout`. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** The calls under each of the callers' signals. Node warns of a leak where one signal has many listeners. */
const callsUnder = /* @__PURE__ */ memo((signal: AbortSignal) => {
  const calls = new Set<AbortController>();
  return { calls, abortAll: (): void => calls.forEach((call) => call.abort(signal.reason)) };
});

/** Makes a call follow a signal, and gives the way to stop that. A listener that stayed would keep Deno from exiting. */
function followSignal(signal: AbortSignal, call: AbortController): () => void {
  const { calls, abortAll } = callsUnder(signal);
  calls.add(call);
  signal.addEventListener("abort", abortAll);
  return () => {
    calls.delete(call);
    if (!calls.size) signal.removeEventListener("abort", abortAll);
  };
}

/** Throws a signal's reason once it has aborted. React Native's signals have no method for that. */
export function stopIfAborted(signal: AbortSignal | null | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

/** A signal for one call, if it needs one, and the function to call when it is over. */
export function startDeadline(
  given: AbortSignal | undefined,
  timeoutMs = Infinity,
): [signal: AbortSignal | null, release: () => void] {
  stopIfAborted(given);
  const isTimed = timeoutMs <= LONGEST_TIMEOUT;
  if (!given && !isTimed) return [null, () => {}];
  const controller = new AbortController();
  const unfollow = given && followSignal(given, controller);
  const expire = (): void => controller.abort(new DOMException(`No reply within ${timeoutMs} ms`, "TimeoutError"));
  const timer = isTimed ? setTimeout(expire, timeoutMs) : undefined;
  return [controller.signal, () => {
    clearTimeout(timer);
    unfollow?.();
  }];
}

/** Settles with `work`, or on abort, even where a plugin or a custom fetch ignores the signal. */
export function unlessAborted<T>(signal: AbortSignal | null | undefined, work: () => Promise<T>): Promise<T> {
  if (!signal) return work();
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    work().then(resolve, reject);
  });
}
