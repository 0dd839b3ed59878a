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

/** As much of an `AbortController` as a call uses. */
export interface CallController {
  readonly signal: Abortable;
  abort(reason: unknown): void;
}

/** The platform's own signal, for fetch and for a user's plugin. */
export function platformSignal(signal: Abortable | null): AbortSignal | null {
  return signal?.toSignal?.() ?? signal as AbortSignal | null;
}

/** The calls under each of the callers' signals. Node warns of a leak where one signal has many listeners. */
const callsUnder = /* @__PURE__ */ memo((signal: AbortSignal) => {
  const calls = new Set<CallController>();
  return { calls, abortAll: (): void => calls.forEach((call) => call.abort(signal.reason)) };
});

/** Makes a call follow a signal, and gives the way to stop that. A listener that stayed would keep Deno from exiting. */
function followSignal(signal: AbortSignal, call: CallController): () => void {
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
  Controller: new () => CallController = AbortController,
): [signal: Abortable | null, release: () => void] {
  stopIfAborted(given);
  const isTimed = timeoutMs <= LONGEST_TIMEOUT;
  if (!given && !isTimed) return [null, () => {}];
  const controller = new Controller();
  const unfollow = given && followSignal(given, controller);
  const expire = (): void => controller.abort(new DOMException(`No reply within ${timeoutMs} ms`, "TimeoutError"));
  const timer = isTimed ? setTimeout(expire, timeoutMs) : undefined;
  return [controller.signal, () => {
    clearTimeout(timer);
    unfollow?.();
  }];
}

/** Settles with `work`, or on abort, even where a plugin or a custom fetch ignores the signal. */
export function unlessAborted<T>(signal: Abortable | null | undefined, work: () => Promise<T>): Promise<T> {
  if (!signal) return work();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    stopIfAborted(signal);
    signal.addEventListener("abort", abort);
    work().then(resolve, reject).then(() => signal.removeEventListener("abort", abort));
  });
}
