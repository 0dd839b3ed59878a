// Keeps a token until shortly before it expires, and fetches the next one once however many calls wait for it.
import { type Abortable, stopIfAborted } from "../../http/deadline.ts";

/** A token is renewed this long before its end, or halfway if it lasts less than twice as long. */
const RENEWAL_MARGIN_MS = 60_000;
/** How long a token is kept that does not say when it expires. */
const UNSTATED_LIFETIME_MS = 300_000;
/** After this long, a fetch is taken to have ended with its caller, and a waiting call starts another. */
const FETCH_PATIENCE_MS = 10_000;
const FETCH_POLL_MS = 10;

/** One attempt to fetch a token. */
interface TokenFetch<Token> {
  startedAt: number;
  outcome?: { token: Token } | { error: unknown };
}

/**
 * Waiting calls look at the outcome on a timer of their own. They cannot share the promise: a Worker drops that with the
 * request that made it, and the others would wait for ever.
 */
export class TokenKeeper<Token extends { expires?: Date | undefined }> {
  readonly #fetchToken: () => Promise<Token>;
  readonly #now: () => number;
  #kept: { token: Token; renewAt: number } | undefined;
  #fetching: TokenFetch<Token> | undefined;

  constructor(fetchToken: () => Promise<Token>, now: () => number) {
    this.#fetchToken = fetchToken;
    this.#now = now;
  }

  /** The token to use. Where a fetch fails, all who waited for it get its error, so a wrong password is tried once. */
  async current(signal: Abortable | null): Promise<Token> {
    for (;;) {
      if (this.#kept && this.#now() < this.#kept.renewAt) return this.#kept.token;
      const fetching = this.#fetching;
      if (!fetching || this.#now() - fetching.startedAt >= FETCH_PATIENCE_MS) return await this.#fetch();
      await new Promise((resolve) => setTimeout(resolve, FETCH_POLL_MS));
      stopIfAborted(signal);
      const { outcome } = fetching;
      if (outcome && "error" in outcome) throw outcome.error;
      if (outcome) return outcome.token;
    }
  }

  /** Gives up a token that the service no longer takes. */
  forget(token: Token): void {
    if (this.#kept?.token === token) this.#kept = undefined;
  }

  async #fetch(): Promise<Token> {
    const fetching: TokenFetch<Token> = { startedAt: this.#now() };
    this.#fetching = fetching;
    try {
      const token = await this.#fetchToken();
      const now = this.#now();
      const lifetime = token.expires ? token.expires.getTime() - now : UNSTATED_LIFETIME_MS;
      this.#kept = { token, renewAt: now + lifetime - Math.min(RENEWAL_MARGIN_MS, lifetime / 2) };
      fetching.outcome = { token };
      return token;
    } catch (error) {
      // A token that was due for renewal may still be good, and the next call tries again.
      const old = this.#kept?.token;
      const isStillGood = !!old?.expires && old.expires.getTime() > this.#now();
      fetching.outcome = isStillGood ? { token: old } : { error };
      if (isStillGood) return old;
      throw error;
    } finally {
      if (this.#fetching === fetching) this.#fetching = undefined;
    }
  }
}
