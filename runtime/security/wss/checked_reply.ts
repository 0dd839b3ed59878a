// Holds a reply until its signature has been checked, and hands the client the very nodes that were.
import type { SoapPlugin } from "../../api.ts";
import { NO_BYTES } from "../../bytes/bytes.ts";
import { HttpError, SoapError, SoapFault } from "../../errors.ts";
import { sourceOfBytes } from "../../http/body.ts";
import type { CallRequest, Reply } from "../../http/call.ts";
import { pluginOfStep, withReplyBody } from "../../http/released_plugins.ts";
import { SignatureError } from "../xmldsig/distrust.ts";
import { earlierTreeOf, type ReceivedEnvelope } from "./received.ts";
import { isConfirmation, outcomeOf, wholeReplyOf, withReplyBytes, withReplyTree } from "./replies.ts";
import { checkBytes, checkTree, type Findings, type SignedMessage } from "./signed_content.ts";

/** What becomes of a reply that could not be trusted. None of it reaches the caller as a value or a Fault. */
async function refused(failure: Error, request: CallRequest, reply: Reply): Promise<Reply> {
  const outcome = await outcomeOf(request, reply);
  if (outcome instanceof SoapFault) {
    throw new SignatureError(`${failure.message}; it is a Fault, given as the \`cause\``, { cause: outcome });
  }
  if (isConfirmation(request, reply)) return withReplyBytes(reply, NO_BYTES);
  if (outcome instanceof HttpError) {
    if (reply.ok) throw outcome;
    // The reply goes on, since it may be a redirect to follow, but no plugin further out gets its unchecked bytes.
    return withReplyBody(reply, sourceOfBytes(NO_BYTES), {
      replay(): never {
        throw outcome;
      },
    });
  }
  if (failure instanceof SignatureError) throw failure;
  throw new SignatureError(`The reply's signature cannot be checked: ${failure.message}`, { cause: failure });
}

/** A plugin that lets only those replies through that pass a check. It keeps nothing from one reply to the next. */
export function replyChecker(
  phase: number,
  check: (reply: SignedMessage, request: CallRequest) => Promise<Findings>,
): SoapPlugin {
  return pluginOfStep(phase, async (request, next) => {
    const reply = await next(request);
    const checkOfCall = (message: SignedMessage): Promise<Findings> => check(message, request);
    const settle = async (checking: Promise<{ received: ReceivedEnvelope }>, unchecked: Reply): Promise<Reply> => {
      try {
        return withReplyTree(request, reply, (await checking).received);
      } catch (failure) {
        if (!(failure instanceof SoapError)) throw failure;
        return await refused(failure, request, unchecked);
      }
    };
    const earlier = earlierTreeOf(reply);
    if (earlier) return settle(checkTree(earlier, checkOfCall), reply);
    const message = await wholeReplyOf(request, reply);
    return settle(checkBytes(message, checkOfCall), withReplyBytes(reply, message.bytes));
  });
}
