import type { KeyData, SigningKeyOptions, WebKey } from "../keys/options.ts";
import type { SecurityHeaderOptions } from "./header.ts";
import type { IssuedTokenOptions } from "./issued_tokens.ts";
import { checkKeyReference, type KeyReferenceKind } from "./key_references.ts";
import { checkParts } from "./parts.ts";

/** The options of `sign` and `signReply`. */
export type SignOptions = SigningKeyOptions & IssuedTokenOptions & SecurityHeaderOptions & {
  /** PEM or DER. Of a chain, the one that belongs to the key is used. With `token`, none is needed. */
  certificate?: KeyData;
  /** In place of `privateKey`: the proof key of `token`, to sign by HMAC. Text is taken as base64. */
  secret?: KeyData | WebKey | undefined;
  /** How the signature names the certificate. Default: `"token"`, or with `holder`, `"certificate"`. */
  keyReference?: KeyReferenceKind;
  /** The local names of exactly what is signed, such as `["Timestamp", "To"]`. Each must be in the message. */
  parts?: readonly string[];
  /** The local names of further header blocks or security tokens to sign, where a message has them. */
  headers?: readonly string[];
  /** Add a Timestamp where no other plugin has. Default: true, unless there is a `holder`. */
  timestamp?: boolean;
  /** Gives the time for that Timestamp. */
  now?: () => Date;
  /** The local name of the header block that holds the Signature. Default: the Security header. */
  holder?: string;
  /** The attribute by which the signature refers to each part. Default: `"wsu:Id"`. */
  idAttribute?: "wsu:Id" | "xml:id" | "Id" | "ID" | "id";
  /** Default: `"exclusive"`. */
  canonicalization?: "exclusive" | "exclusive-with-comments" | "inclusive" | "inclusive-with-comments";
};

const SIGN_CHOICES = {
  idAttribute: ["wsu:Id", "xml:id", "Id", "ID", "id"],
  canonicalization: ["exclusive", "exclusive-with-comments", "inclusive", "inclusive-with-comments"],
};

function checkHolder({ holder, token, keyReference = "certificate" }: SignOptions): void {
  if (holder === undefined) return;
  if (token !== undefined) throw new TypeError("A `token` needs the Security header; leave out `holder`");
  if (keyReference !== "certificate" && keyReference !== "issuerSerial") {
    throw new TypeError('With `holder`, `keyReference` must be "certificate" or "issuerSerial"');
  }
}

/** Refuses options that are unknown or contradict each other. The keys are checked where they are read. */
export function checkSignOptions(options: SignOptions): void {
  const { keyReference = "token", token, secret } = options;
  checkKeyReference(keyReference);
  checkParts(options.parts);
  checkHolder(options);
  for (const [name, choices] of Object.entries(SIGN_CHOICES)) {
    const given = Reflect.get(options, name) ?? choices[0];
    if (!choices.includes(given)) throw new TypeError(`\`${name}\` must be one of "${choices.join('", "')}"`);
  }
  if (secret && token === undefined) throw new TypeError("`secret` needs the `token` that it was issued with");
  if (token !== undefined && keyReference !== "token") {
    throw new TypeError("With `token`, the assertion names the key; leave out `keyReference`");
  }
}
