// Stands in for a call's `AbortController`, which costs Node about as much as all the rest of a small call.
import type { Abortable, CallController } from "./deadline.ts";

/** A controller that is its own signal. The platform's signal is made only for a plugin that asks for one. */
export class LightController implements CallController, Abortable {
  readonly signal: Abortable = this;
  aborted = false;
  reason: unknown;
  readonly #listeners = new Set<() => void>();
  #platform: AbortController | undefined;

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
    this.#platform?.abort(reason);
  }

  toSignal(): AbortSignal {
    this.#platform ??= new AbortController();
    if (this.aborted) this.#platform.abort(this.reason);
    return this.#platform.signal;
  }
}
