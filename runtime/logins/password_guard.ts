// Keeps a wrong password from being tried over and over, which locks an account. A 401 does not say whether the password
// is wrong or the user lacks a right, so one operation's refusals hold back none that has not been refused.
import { entryOf } from "../objects.ts";

/** A refusal comes quickly. A first attempt that takes longer is being served, and need not hold up the others. */
const VERDICT_WAIT_MS = 5000;
/** After a longer wait, a server may have closed its connection or forgotten its challenge. */
const FRESH_CHALLENGE_MS = 500;
/** How long a refused password is held back. Its account may be unlocked meanwhile. */
const HOLD_MS = 60_000;
/** After this many refusals with no success between them, the password counts as wrong. */
const REFUSALS_OF_WRONG_PASSWORD = 3;
/**
 * How often a waiting attempt looks whether the trial has ended. It awaits no promise of the trial's: a Worker drops a
 * request's promises and timers when its caller hangs up, and the other requests would wait for ever.
 */
const TRIAL_POLL_MS = 10;
/** The URLs for which a password's standing is kept. Beyond that, the oldest is forgotten. */
const MAX_STANDINGS = 1000;

/** What is known of one password at one URL. */
interface Standing {
  isAccepted: boolean;
  /** The refusals since the password last worked. Each holds until a time. */
  refusals: Array<{ operation: string; until: number }>;
  /** The attempt that the others wait for, and the time at which they stop waiting. */
  trial: { until: number } | undefined;
}

/** Forgets a trial that has taken too long. It is being served or was dropped, and either way was not refused. */
function hasRunningTrial(standing: Standing): boolean {
  if (standing.trial && Date.now() >= standing.trial.until) {
    standing.isAccepted = true;
    standing.trial = undefined;
  }
  return standing.trial !== undefined;
}

function isHeldBack(standing: Standing, operation: string): boolean {
  standing.refusals = standing.refusals.filter(({ until }) => until > Date.now());
  const refused = new Set(standing.refusals.map((refusal) => refusal.operation));
  if (!refused.has(operation)) return refused.size >= REFUSALS_OF_WRONG_PASSWORD;
  return !standing.isAccepted || standing.refusals.length >= REFUSALS_OF_WRONG_PASSWORD;
}

/** A response, and whether it refuses the password. `isRefused` is `undefined` where the password was not tried. */
export interface Verdict<Reply = Response> {
  response: Reply;
  isRefused: boolean | undefined;
}

/** Lets attempts with one password go ahead: one at a time, until the server has accepted it. */
export class PasswordGuard {
  readonly #standings = new Map<string, Standing>();

  #standingAt(url: string): Standing {
    const path = url.replace(/[?#].*/, "");
    const standing = entryOf(this.#standings, path, () => ({ isAccepted: false, refusals: [], trial: undefined }));
    if (this.#standings.size > MAX_STANDINGS) this.#standings.delete(this.#standings.keys().next().value!);
    return standing;
  }

  /** Records that the password was refused. */
  refuse(url: string, operation: string): void {
    this.#standingAt(url).refusals.push({ operation, until: Date.now() + HOLD_MS });
  }

  /** Records that the password has worked. */
  accept(url: string): void {
    Object.assign(this.#standingAt(url), { isAccepted: true, refusals: [] });
  }

  /** Calls `send`, which proves the password, and gives its response; `undefined` where the password is held back. */
  async attempt<Reply>(
    url: string,
    operation: string,
    send: (isLate: boolean) => Promise<Verdict<Reply>>,
  ): Promise<Reply | undefined> {
    const standing = this.#standingAt(url);
    const start = Date.now();
    while (hasRunningTrial(standing)) await new Promise((resolve) => setTimeout(resolve, TRIAL_POLL_MS));
    if (isHeldBack(standing, operation)) return undefined;

    const trial = { until: Date.now() + VERDICT_WAIT_MS };
    const isDoubtful = !standing.isAccepted || standing.refusals.length > 0;
    if (isDoubtful) standing.trial = trial;
    try {
      const { response, isRefused } = await send(Date.now() - start > FRESH_CHALLENGE_MS);
      if (isRefused) this.refuse(url, operation);
      else if (isRefused === false) this.accept(url);
      return response;
    } finally {
      if (standing.trial === trial) standing.trial = undefined;
    }
  }
}
