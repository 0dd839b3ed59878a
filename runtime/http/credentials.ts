/** Who logs in. */
export interface Credentials {
  username: string;
  password: string;
}

/** Refuses what an unset environment variable gives, which would be sent as "undefined". An empty text is allowed. */
export function checkCredentials(credentials: Credentials): void {
  for (const key of ["username", "password"] as const) {
    const value: unknown = credentials[key];
    if (typeof value !== "string" && !Number.isFinite(value)) {
      throw new TypeError(`\`${key}\` must be a string, but is ${(value ?? null) === null ? "not set" : typeof value}`);
    }
  }
}
