// The nonces that a handler has seen, by which it knows a request that is sent again.

/** Records a nonce until it `expires`, atomically, and gives true if the nonce was new. */
export type ClaimNonce = (nonce: string, expires: Date) => boolean | Promise<boolean>;

/** Enough for 330 requests a second, where each nonce is kept for five minutes. */
export const MAX_NONCES = 100_000;

/** Remembers nonces in memory. Forgetting one early would let its request in again, so a full store refuses all. */
export function nonceMemory(now: () => number): ClaimNonce {
  const expiries = new Map<string, number>();
  return (nonce, expires) => {
    const time = now();
    // Nonces expire in nearly the order of their arrival, so only the oldest are looked at.
    for (const [oldest, expiry] of expiries) {
      if (expiry > time) break;
      expiries.delete(oldest);
    }
    if (expiries.has(nonce)) return false;
    if (expiries.size >= MAX_NONCES) throw new Error(`${MAX_NONCES} nonces are in memory; give a \`claimNonce\``);
    expiries.set(nonce, expires.getTime());
    return true;
  };
}

/** Refuses a `claimNonce` that could not be asked. */
export function checkClaimNonce(claimNonce: unknown): void {
  if (claimNonce !== undefined && typeof claimNonce !== "function") {
    throw new TypeError("`claimNonce` must be a function");
  }
}
