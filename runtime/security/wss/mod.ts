// What the runtime's entry exports of WS-Security.
export { signBody, verifyBody } from "./body_signatures.ts";
export type { VerifyOptions } from "./check_envelope.ts";
export { type DecryptOptions, decryptReply, decryptRequest } from "./decrypt.ts";
export { encrypt, type EncryptOptions, encryptReply, type EncryptReplyOptions } from "./encrypt.ts";
export type { SecurityHeaderOptions } from "./header.ts";
export type { IssuedTokenOptions } from "./issued_tokens.ts";
export type { KeyReferenceKind } from "./key_references.ts";
export type { ClaimNonce } from "./nonces.ts";
export { requireUsernameToken, type RequireUsernameTokenOptions } from "./require_token.ts";
export { sign, signReply } from "./sign.ts";
export type { SignOptions } from "./sign_options.ts";
export { timestamp, type TimestampOptions, usernameToken, type UsernameTokenOptions } from "./tokens.ts";
export { verifyReply } from "./verify.ts";
export { verifyRequest, type VerifyRequestOptions } from "./verify_request.ts";
