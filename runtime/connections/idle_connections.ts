// The pool of connections that wait for another request.
import { addTo } from "../objects.ts";
import type { Connection } from "./connection.ts";

/** How often the pool closes the connections that can no longer be used. */
const SWEEP_MS = 2000;

/** Connections that are not in use, each under the key of the requests that it can take. */
export class IdleConnections {
  readonly #lists = new Map<string, Connection[]>();
  readonly #lifetimeMs: number;
  #isSweepDue = false;

  /** `lifetimeMs` is how long a connection is used after its last reply, where its server has not said. */
  constructor(lifetimeMs: number) {
    this.#lifetimeMs = lifetimeMs;
  }

  add(key: string, connection: Connection): void {
    addTo(this.#lists, key, connection);
    this.#scheduleSweep();
  }

  /** The latest connection that can take a request. Those that cannot are closed on the way. */
  take(key: string): Connection | undefined {
    const list = this.#lists.get(key);
    for (let connection = list?.pop(); connection; connection = list!.pop()) {
      if (connection.isUsable(this.#lifetimeMs)) return connection;
      connection.close();
    }
    return undefined;
  }

  #scheduleSweep(): void {
    if (this.#isSweepDue) return;
    this.#isSweepDue = true;
    // The timer must not keep the process alive. On older versions of Deno it is a number.
    const timer: unknown = setTimeout(() => this.#sweep(), SWEEP_MS);
    if (typeof timer === "object") (timer as { unref(): void }).unref();
    else (globalThis as { Deno?: { unrefTimer(id: unknown): void } }).Deno?.unrefTimer(timer);
  }

  #sweep(): void {
    this.#isSweepDue = false;
    const lists = [...this.#lists];
    this.#lists.clear();
    for (const [key, list] of lists) {
      for (const connection of list) {
        if (connection.isUsable(this.#lifetimeMs)) this.add(key, connection);
        else connection.close();
      }
    }
  }
}
