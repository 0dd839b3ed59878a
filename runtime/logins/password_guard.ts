// Keeps a wrong password from being tried over and over, which locks an account. A 401 does not say whether the password
// is wrong or the user lacks a right, so one operation's refusals hold back none that has not been refused.
import { entryOf } from "../objects.ts";

/** A refusal comes quickly. A first attempt that takes longer is being served, and need not hold up the others. */
const VERDICT_WAIT_MS = 5000;
/** After a longer wait, a server may have closed its connection or forgotten its challenge. */
const FRESH_CHALLENGE_MS = 500;
/** How long a refused password is held back. Its account may be unlocked meanwhile. */
const HOLD_MS = 60_000;
/** So many refusals with no success between them are the password's. */
const REFUSALS_OF_WRONG_PASSWORD = 3;

/** What is known of one password at one URL. */
interface Standing {
  isAccepted: boolean;
  /** The refusals since it last worked. Each holds until a time. */
  refusals: Array<{ operation: string; until: number }>;
  /** The attempt that the others wait for. */
  trial: Promise<void> | undefined;
}

/** Has the other attempts wait for this one. */
function asTrial<Outcome>(standing: Standing, attempt: Promise<Outcome>): Promise<Outcome> {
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

function isHeldBack(standing: Standing, operation: string): boolean {
  const refusals = standing.refusals = standing.refusals.filter(({ until }) => until > Date.now());
  const refused = new Set(refusals.map((refusal) => refusal.operation));
  if (!refused.has(operation)) return refused.size >= REFUSALS_OF_WRONG_PASSWORD;
  return !standing.isAccepted || refusals.length >= REFUSALS_OF_WRONG_PASSWORD;
}

/** A response, and what it says of the password. It says nothing where that was not tried. */
export interface Verdict {
  response: Response;
  isRefused: boolean | undefined;
}

/** Lets attempts with one password go ahead: one at a time, until the server has accepted it. */
export class PasswordGuard {
  readonly #standings = new Map<string, Standing>();

  #standingAt(url: string): Standing {
    return entryOf(
      this.#standings,
      url.replace(/[?#].*/, ""),
      () => ({ isAccepted: false, refusals: [], trial: undefined }),
    );
  }

  /** Hears that it was refused. */
  refuse(url: string, operation: string): void {
    this.#standingAt(url).refusals.push({ operation, until: Date.now() + HOLD_MS });
  }

  /** Hears that the password has worked. */
  accept(url: string): void {
    Object.assign(this.#standingAt(url), { isAccepted: true, refusals: [] });
  }

  /** The response to `send`, which proves the password; `undefined` where that is held back. */
  async attempt(
    url: string,
    operation: string,
    send: (isLate: boolean) => Promise<Verdict>,
  ): Promise<Response | undefined> {
    const standing = this.#standingAt(url);
    const start = Date.now();
    while (standing.trial) await standing.trial;
    if (isHeldBack(standing, operation)) return undefined;

    const sendAndNote = async (): Promise<Response> => {
      const { response, isRefused } = await send(Date.now() - start > FRESH_CHALLENGE_MS);
      if (isRefused) this.refuse(url, operation);
      else if (isRefused === false) this.accept(url);
      return response;
    };
    const isDoubtful = !standing.isAccepted || standing.refusals.length > 0;
    return await (isDoubtful ? asTrial(standing, sendAndNote()) : sendAndNote());
  }
}
