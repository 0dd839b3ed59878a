/** The `order` of the built-in plugins that must run before or after others. Users rely on these numbers. */
export const PLUGIN_ORDER = {
  /** Before all others, so that they have the reply last. A Security header's signature covers one in the Body. */
  verifyBody: -1001,
  verifyReply: -1000,
  /** Before those that make nonces, times and signatures, so that each attempt gets its own. */
  retry: -100,
  /** After all that change the envelope. */
  signBody: 90,
  sign: 100,
  /** These two turn the envelope into a payload. */
  swa: 199,
  mtom: 200,
  /** After those, since a server may ask for a digest of the body as it is sent. */
  digestAuth: 250,
  /** Last, so that it sees what is sent. */
  log: 300,
} as const;
