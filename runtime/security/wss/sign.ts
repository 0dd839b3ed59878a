import type { SoapPlugin } from "../../api.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../../http/served.ts";
import { CLIENT_PHASE, HANDLER_PHASE } from "../../soap/phases.ts";
import { MessageSigner } from "./message_signer.ts";
import type { SignOptions } from "./sign_options.ts";

/**
 * Signs a request in its Security header. By default the signature covers the Body, the Timestamp and any addressing
 * headers. The reply's signature is for the add-on `verify` to check.
 */
export function sign(options: SignOptions): SoapPlugin {
  const signer = new MessageSigner(options);
  return pluginOfStep(CLIENT_PHASE.sign, async (request, next) => {
    return next(await signer.sign(request, { declaredHeaders: request.call.operation?.input.headers }));
  });
}

/** Signs each reply of a handler, a Fault too, as `sign` signs a request. */
export function signReply(options: SignOptions): $HandlerPlugin {
  const signer = new MessageSigner(options);
  return handlerPluginOf(HANDLER_PHASE.signReply, async (request, next) => {
    const reply = await next(request);
    if (!reply.message) return reply;
    const context = { declaredHeaders: request.exchange.operation?.output?.headers, isFault: !!reply.fault };
    return { ...reply, message: await signer.sign(reply.message, context) };
  });
}
