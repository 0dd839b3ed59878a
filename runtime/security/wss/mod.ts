// What the runtime's entry exports of WS-Security.
export { timestamp, usernameToken } from "./tokens.ts";
export { sign } from "./sign.ts";
export { verifyReply } from "./verify.ts";
export { signBody, verifyBody } from "./body_signatures.ts";
