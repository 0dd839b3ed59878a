// Keeps a wrong password from being tried over and over, which locks an account.
import { entryOf } from "../objects.ts";

/** A refusal comes quickly. A first attempt that takes longer is being served, and need not hold up the others. */
const VERDICT_WAIT_MS = 2000;
/** How long a password that has only ever been refused is held back. Its account may be unlocked meanwhile. */
const HOLD_MS = 60_000;

/** What is known of one password at one URL. */
interface Standing {
  isAccepted: boolean;
  heldUntil: number;
  /** The attempt that the others wait for. */
  trial: Promise<void> | undefined;
}

/** Lets attempts with one password go ahead: one at a time, until the server has accepted it. */
export class PasswordGuard {
  readonly #standings = new Map<string, Standing>();
  readonly #isRefusal: (response: Response) => boolean;

  constructor(isRefusal: (response: Response) => boolean) {
    this.#isRefusal = isRefusal;
  }

  /** The response to `send`, which proves the password; `undefined` where that is held back. */
  async attempt(url: string, send: () => Promise<Response>): Promise<Response | undefined> {
    const fresh = (): Standing => ({ isAccepted: false, heldUntil: 0, trial: undefined });
    const standing = entryOf(this.#standings, url.replace(/[?#].*/, ""), fresh);
    while (standing.trial) await standing.trial;
    if (standing.isAccepted) return await send();
    if (standing.heldUntil > Date.now()) return undefined;

    let release = (): void => {};
    const trial = standing.trial = new Promise((resolve) => release = resolve);
    const conclude = (isAccepted: boolean): void => {
      standing.isAccepted = isAccepted;
      if (standing.trial === trial) standing.trial = undefined;
      release();
    };
    const timer = setTimeout(() => conclude(true), VERDICT_WAIT_MS);
    let isAccepted = false;
    try {
      const response = await send();
      isAccepted = !this.#isRefusal(response);
      if (!isAccepted) standing.heldUntil = Date.now() + HOLD_MS;
      return response;
    } finally {
      clearTimeout(timer);
      conclude(isAccepted);
    }
  }
}
