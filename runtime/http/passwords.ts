// How a guard learns whether a password is right.
import { SoapError } from "../errors.ts";

/** Where a guard's passwords come from. Give one of the two. */
export interface Passwords {
  /** Gives a user's password, or nothing for an unknown user. An empty password never passes. */
  passwordOf?: ((username: string) => string | null | undefined | Promise<string | null | undefined>) | undefined;
  /** In place of `passwordOf`, where only hashes are stored: gives `true` if the password is the user's. */
  check?: ((username: string, password: string) => boolean | Promise<boolean>) | undefined;
}

/** Refuses options with which a guard could check nothing, or would ignore one of the two. */
export function checkPasswordOptions(options: Passwords | undefined): void {
  const given = [options?.passwordOf, options?.check].filter((each) => each !== undefined);
  if (given.length !== 1 || typeof given[0] !== "function") {
    throw new TypeError("A guard needs one of the functions `passwordOf` and `check`");
  }
}

/** Whether what a caller has sent is the secret. The time taken depends on the length of `sent` alone. */
export function isSameSecret(sent: string, secret: string): boolean {
  let difference = sent.length ^ secret.length;
  for (let i = 0; i < sent.length; i++) difference |= sent.charCodeAt(i) ^ secret.charCodeAt(i % secret.length);
  return difference === 0;
}

/** Compared in place of an unknown user's password, so that the answer takes as long as for a known user. */
const UNKNOWN_USERS_PASSWORD = "no such user";

/** What an owner's function gives. It may call another service, whose Fault must not go out as the guard's own. */
export async function asked<Answer>(ask: () => Answer | Promise<Answer>): Promise<Answer> {
  try {
    return await ask();
  } catch (cause) {
    throw cause instanceof SoapError ? new Error(`A guard's function has failed: ${cause.message}`, { cause }) : cause;
  }
}

/**
 * Whether a caller has sent a user's password. With `digestOf`, `sent` is a digest, which that function makes from the
 * password; a guard that has only `check` refuses it.
 */
export async function isRightPassword(
  passwords: Passwords,
  username: string,
  sent: string,
  digestOf?: (password: string) => string,
): Promise<boolean> {
  if (!sent) return false;
  if (passwords.check) return !digestOf && await asked(() => passwords.check!(username, sent)) === true;
  const stored = await asked(() => passwords.passwordOf!(username));
  const isKnown = typeof stored === "string" && stored !== "";
  const password = isKnown ? stored : UNKNOWN_USERS_PASSWORD;
  return isSameSecret(sent, digestOf ? digestOf(password) : password) && isKnown;
}
