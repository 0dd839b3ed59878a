// What to do about the failures of TLS.
import { causesOf } from "../http/failures.ts";
import type { Outgoing } from "./outgoing.ts";

/** A kind of failure that options can mend. */
export type Trouble =
  | "authority"
  | "certificateForm"
  | "name"
  | "clientCertificate"
  | "passphrase"
  | "oldPkcs12"
  | "oldTls"
  | "renegotiation";

/** How each kind shows in the codes and messages of Node, Deno and Bun. */
const TROUBLE_SIGNS: Record<Trouble, RegExp> = {
  authority: /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|UnknownIssuer|CaUsedAsEndEntity/,
  certificateForm: /ERR_TLS_CERT_FORM/,
  name: /ALTNAME_INVALID|not valid for name/,
  clientCertificate: /CERTIFICATE_?REQUIRED|ALERT_(BAD_CERT|UNKNOWN_CA)|alert: (BadCert|UnknownCA)/i,
  passphrase: /mac verify|BAD_DECRYPT|bad decrypt|passphrase|INCORRECT_PASSWORD/i,
  oldPkcs12: /Unsupported PKCS12/,
  renegotiation: /RENEGOTIATION/i,
  oldTls:
    /PROTOCOL_?VERSION|UNSUPPORTED_PROTOCOL|DH_KEY_TOO_SMALL|HANDSHAKE_?FAILURE|INVALID_COMMAND|EPROTO|incompatible/i,
};

const OPTION_ADVICE: Record<Trouble, string> = {
  authority: "give the authority of the server's certificate as `tls.ca`",
  certificateForm: "Deno cannot check the server's certificates; use Node, or have them reissued as X.509 version 3",
  name: "use the name that the server's certificate has, or give that as `tls.servername`",
  clientCertificate:
    "the server wants a client certificate that it trusts; give `tls.cert` and `tls.key`, or `tls.pfx`",
  passphrase: "check `tls.passphrase`",
  oldPkcs12: "the PKCS#12 file has an old cipher; convert it with `openssl pkcs12 -legacy -nodes`",
  renegotiation:
    "the server renegotiates in the old way; on Node, set SSL_OP_LEGACY_SERVER_CONNECT in `tls.secureOptions`",
  oldTls: "the server may want a client certificate, or old TLS, which only Node can speak, with " +
    '`tls: { minVersion: "TLSv1", ciphers: "DEFAULT@SECLEVEL=0" }`. Deno cannot renegotiate either, as IIS asks',
};

/** The kind of a failure, if options can mend it. */
export function troubleOf(error: unknown): Trouble | undefined {
  const signs = causesOf(error).map((cause) => `${(cause as { code?: unknown }).code} ${cause.message}`);
  // An outer message may hold advice, so only the innermost counts.
  return (Object.keys(TROUBLE_SIGNS) as Trouble[]).find((trouble) => TROUBLE_SIGNS[trouble].test(signs.at(-1) ?? ""));
}

/** What fetch would throw for an error of Node's, with advice where there is any. */
export function fetchFailure(cause: unknown, { signal }: Pick<Outgoing, "signal">): unknown {
  if (signal?.aborted) return signal.reason;
  // A missing permission is no failure of the network.
  if ((cause as Error | undefined)?.name === "NotCapable") return cause;
  const trouble = troubleOf(cause);
  return new TypeError(trouble ? `fetch failed; ${OPTION_ADVICE[trouble]}` : "fetch failed", { cause });
}
