// The options that say which key signs, and which keys are trusted.

/** A `CryptoKey`, whose name not every project's types have. */
export type WebKey = Parameters<typeof crypto.subtle.sign>[1];

/** The content of a key or certificate file: PEM or DER, as text or bytes. */
export type KeyData = string | Uint8Array | ArrayBuffer;

/** A hash, by WebCrypto's name for it. */
export type HashName = "SHA-256" | "SHA-1" | "SHA-384" | "SHA-512";

/** What signs, and by which algorithm. An RSA key signs by RSA, and an EC key by ECDSA. */
export type SigningKeyOptions = {
  /** An RSA or EC key in PEM or DER, or a `CryptoKey`. */
  privateKey?: KeyData | WebKey;
  /**
   * In place of `privateKey`: gives the signature of some bytes, which it hashes with `hash`. Where the certificate has
   * an EC key, the signature is r and s side by side, as WebCrypto gives it.
   */
  signer?: (bytes: Uint8Array) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
  /** Default: a `CryptoKey`'s own hash, else SHA-256. */
  hash?: HashName;
  /** The hash of the references' digests. Default: `hash`. */
  referenceHash?: HashName;
  /** For an RSA key. `"pss"` is RSASSA-PSS with a salt as long as the hash. Default: a `CryptoKey`'s own, else `"pkcs1"`. */
  padding?: "pkcs1" | "pss";
};

/** One or several certificates or public keys: PEM, DER or a public `CryptoKey`. */
export type TrustedCertificates = KeyData | WebKey | ReadonlyArray<KeyData | WebKey>;

/**
 * Decides whom to trust for one message. `carried` are the PEM certificates in the message, which anybody may have put
 * there, and `now` is the time to judge them at. Gives the certificate to trust, or nothing to refuse the message.
 */
export type CertificateChooser = (
  carried: string[],
  now: Date,
) => TrustedCertificates | undefined | null | Promise<TrustedCertificates | undefined | null>;

/** Whose signatures count. */
export type TrustOptions = {
  /** Each certificate is trusted as it is: no chain is followed, and no dates are looked at. A function can do both. */
  certificate: TrustedCertificates | CertificateChooser;
  /** Gives the time of the check. Default: the clock's. */
  now?: () => Date;
};
