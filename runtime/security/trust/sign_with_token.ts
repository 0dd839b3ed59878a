import type { SoapPlugin } from "../../api.ts";
import { SoapFault } from "../../errors.ts";
import { replyBytes } from "../../http/body.ts";
import type { CallRequest } from "../../http/call.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { CLIENT_PHASE } from "../../soap/phases.ts";
import { insertXml } from "../../xml/editing.ts";
import { nodesIn } from "../../xml/nodes.ts";
import { bearerTokenXml } from "../wss/issued_tokens.ts";
import { MessageSigner } from "../wss/message_signer.ts";
import { isTimestamp } from "../wss/names.ts";
import { outcomeOf, withReplyBytes } from "../wss/replies.ts";
import { checkSignOptions, type SignOptions } from "../wss/sign_options.ts";
import { addTimestamp, withSecurity } from "../wss/tokens.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { TokenKeeper } from "./token_keeper.ts";
import type { IssuedSecurityToken } from "./token_response.ts";

/** The options of `signWithToken`: those of `sign` that the token does not give. */
export type SignWithTokenOptions = Omit<
  SignOptions,
  "token" | "tokenId" | "tokenReference" | "secret" | "keyReference" | "holder"
>;

/** A token that has been read, as the way to secure a request with it. */
interface TokenInUse {
  expires: Date | undefined;
  secure(request: CallRequest): CallRequest | Promise<CallRequest>;
}

const FAULT_STATUSES = [400, 500];
/** The codes by which a service says that a token is no good (WS-Security 1.1 section 12). */
const TOKEN_REJECTIONS = ["InvalidSecurity", "InvalidSecurityToken", "FailedAuthentication", "MessageExpired"];

function rejectsToken(outcome: unknown): boolean {
  if (!(outcome instanceof SoapFault)) return false;
  return [outcome.code, ...outcome.subcodes].some((code) => TOKEN_REJECTIONS.includes(code));
}

function bearerOf(token: string, options: SignWithTokenOptions): TokenInUse["secure"] {
  if (options.parts || options.headers) {
    throw new TypeError("The token has no `secret`, so nothing can be signed without a `privateKey` or a `signer`");
  }
  const xml = bearerTokenXml(token);
  return (request) =>
    withSecurity(request, options, (security) => {
      insertXml(security, xml);
      const needsTimestamp = options.timestamp !== false && !nodesIn(security).some(isTimestamp);
      if (needsTimestamp) addTimestamp(security, currentTime(options));
    });
}

function tokenInUse(issued: IssuedSecurityToken | undefined, options: SignWithTokenOptions): TokenInUse {
  if (typeof issued?.token !== "string") throw new TypeError("`getToken` must give an object with the `token` as text");
  const { token, tokenId, tokenReference, secret, expires } = issued;
  if (expires !== undefined && !Number.isFinite(expires?.getTime?.())) {
    throw new TypeError("A token's `expires` must be a valid Date");
  }
  // A key that is named but not set is an error, and no reason to send the request unsigned.
  const hasKey = secret || "privateKey" in options || "signer" in options;
  if (!hasKey) return { expires, secure: bearerOf(token, options) };
  const signer = new MessageSigner({ ...options, token, tokenId, tokenReference, secret });
  return { expires, secure: (request) => signer.sign(request, { declaredHeaders: undefined }) };
}

/**
 * Signs each request with a token, which it keeps until shortly before the token expires. The key is the token's
 * `secret`, or the options' `privateKey` or `signer`. Without any, the token is sent as a bearer token.
 */
export function signWithToken(
  getToken: () => IssuedSecurityToken | Promise<IssuedSecurityToken>,
  options: SignWithTokenOptions = {},
): SoapPlugin {
  if (typeof getToken !== "function") throw new TypeError("signWithToken needs a function that gives the token");
  checkSignOptions({ ...options, token: "" });
  const keeper = new TokenKeeper(
    async () => tokenInUse(await getToken(), options),
    () => currentTime(options).getTime(),
  );
  return pluginOfStep(CLIENT_PHASE.sign, async (request, next) => {
    const token = await keeper.current(request.signal);
    const reply = await next(await token.secure(request));
    if (!FAULT_STATUSES.includes(reply.status)) return reply;
    const bytes = await replyBytes(request, reply);
    if (rejectsToken(await outcomeOf(request, withReplyBytes(reply, bytes)))) keeper.forget(token);
    return withReplyBytes(reply, bytes);
  });
}
