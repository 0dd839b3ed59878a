// What the runtime's entry exports of WS-Trust.
export { requestToken, type RequestTokenOptions } from "./request_token.ts";
export { signWithToken, type SignWithTokenOptions } from "./sign_with_token.ts";
export type { IssuedSecurityToken } from "./token_response.ts";
