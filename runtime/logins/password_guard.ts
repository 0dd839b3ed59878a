// Keeps a wrong password from being tried over and over, which locks an account.
import { entryOf } from "../objects.ts";

/** A refusal comes quickly. A first attempt that takes longer is being served, and need not hold up the others. */
const VERDICT_WAIT_MS = 5000;
/** How long a refused password is held back. Its account may be unlocked meanwhile. */
const HOLD_MS = 60_000;

const ALL_OPERATIONS = "*";

/** What is known of one password at one URL. */
interface Standing {
  isAccepted: boolean;
  /** Until when it is held back. Once it has been accepted, a refusal may be about one operation, and holds only that. */
  holds: Map<string, number>;
  /** The attempt that the others wait for. */
  trial: Promise<void> | undefined;
}

/** Has the other attempts wait for this one. */
function asTrial(standing: Standing, attempt: Promise<Response>): Promise<Response> {
  let release = (): void => {};
  const trial = new Promise<void>((resolve) => release = resolve);
  standing.trial = trial;
  const end = (): void => {
    clearTimeout(timer);
    if (standing.trial === trial) standing.trial = undefined;
    release();
  };
  const timer = setTimeout(() => {
    standing.isAccepted = true;
    end();
  }, VERDICT_WAIT_MS);
  return attempt.finally(end);
}

/** Lets attempts with one password go ahead: one at a time, until the server has accepted it. */
export class PasswordGuard {
  readonly #standings = new Map<string, Standing>();
  readonly #isRefusal: (response: Response) => boolean;

  constructor(isRefusal: (response: Response) => boolean) {
    this.#isRefusal = isRefusal;
  }

  /** The response to `send`, which proves the password; `undefined` where that is held back. */
  async attempt(url: string, operation: string, send: () => Promise<Response>): Promise<Response | undefined> {
    const fresh = (): Standing => ({ isAccepted: false, holds: new Map(), trial: undefined });
    const standing = entryOf(this.#standings, url.replace(/[?#].*/, ""), fresh);
    while (standing.trial) await standing.trial;
    const scope = standing.isAccepted ? operation : ALL_OPERATIONS;
    if ((standing.holds.get(scope) ?? 0) > Date.now()) return undefined;

    const sendAndNote = async (): Promise<Response> => {
      const response = await send();
      const isRefused = this.#isRefusal(response);
      standing.holds.set(scope, isRefused ? Date.now() + HOLD_MS : 0);
      if (scope === ALL_OPERATIONS) standing.isAccepted = !isRefused;
      return response;
    };
    return await (standing.isAccepted ? sendAndNote() : asTrial(standing, sendAndNote()));
  }
}
