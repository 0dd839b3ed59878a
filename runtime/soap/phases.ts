// The named phases of the chain. A lower phase has the request earlier, and the reply later.

/** A client's phases. They are also the `order` of the built-in plugins, so users rely on these numbers. */
export const CLIENT_PHASE = {
  /** Before all others, so that they have the reply last. A Security header's signature covers one in the Body. */
  verifyBody: -1001,
  verifyReply: -1000,
  /** It has the reply just before the checks of signatures. */
  decryptReply: -999,
  /** Before those that make nonces, times and signatures, so that each attempt gets its own. */
  retry: -100,
  /** Addressing, tokens, cookies and logins by a header. A user's plugin is here unless it says otherwise. */
  headers: 0,
  /** After all that change the envelope. */
  signBody: 90,
  sign: 100,
  encrypt: 150,
  /** These two turn the envelope into a payload. */
  swa: 199,
  mtom: 200,
  /** After those, since a server may ask for a digest of the body as it is sent. */
  digestAuth: 250,
  /** Last, so that it sees what is sent. */
  log: 300,
} as const;

/** A handler's phases. */
export const HANDLER_PHASE = {
  /** First, so that it sees what arrives and what is sent. */
  log: 0,
  /** Outside the guards, so that a guard's Fault is signed too. A reply is signed, and then encrypted. */
  encryptReply: 1,
  signReply: 2,
  /** Before the request's body is read. */
  basicAuth: 3,
  decryptRequest: 4,
  /** Before the token, so that a request that is not signed uses up no nonce. */
  verifyRequest: 5,
  usernameToken: 6,
} as const;
