// How a client's step takes hold of a whole reply, and passes on the tree that it has made of it.
import { bytesOf, NO_BYTES } from "../../bytes/bytes.ts";
import { replyBytes, sourceOfBytes } from "../../http/body.ts";
import type { CallRequest, Reply } from "../../http/call.ts";
import { withReplyBody } from "../../http/released_plugins.ts";
import { limitsOf } from "../../limits.ts";
import type { ByteSource } from "../../soap/message.ts";
import { mediaType } from "../../soap/versions.ts";
import { hasSource, writtenXml } from "../../xml/source.ts";
import { asciiXml } from "../../xml/text.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { envelopeNodeOf, type MessageBytes, type ReceivedEnvelope } from "./received.ts";

/** Whether a reply only confirms a one-way call, and so has no result to forge or to disclose. */
export function isConfirmation({ call: { operation } }: CallRequest, reply: Reply): boolean {
  return reply.ok && !!operation && !operation.output;
}

/** Reads all of a reply. */
export async function wholeReplyOf(request: CallRequest, reply: Reply): Promise<MessageBytes> {
  const { charset, limits } = request.call.options;
  const bytes = await replyBytes(request, reply).catch((error) => {
    if (isConfirmation(request, reply)) return NO_BYTES;
    throw error;
  });
  const contentType = reply.headers.get("content-type") ?? "";
  return { subject: "reply", bytes, contentType, charset, limits: limitsOf(limits) };
}

/** What the call would give or throw for a reply, for a step that has to tell a Fault from a result. */
export function outcomeOf({ call }: CallRequest, reply: Reply): Promise<unknown> {
  return call.decode(reply).catch((error: unknown) => error);
}

/** A reply whose body has been read, with these bytes in its place. */
export function withReplyBytes(reply: Reply, bytes: Uint8Array): Reply {
  return withReplyBody(reply, sourceOfBytes(bytes));
}

/** The envelope's text, which is written only if a plugin further out asks for it. */
function textOnDemand(received: ReceivedEnvelope, charset: string | undefined): ByteSource {
  let isRead = false;
  return {
    read(): Uint8Array | undefined {
      if (isRead) return undefined;
      isRead = true;
      const envelope = envelopeNodeOf(received);
      const xml = hasSource(received.body) ? writtenXml(envelope) : canonicalize(envelope);
      // Should that plugin make a response of the text, the client reads that with its `charset`.
      return bytesOf(charset ? asciiXml(xml) : xml);
    },
    cancel(): void {},
  };
}

/** A reply that is decoded from a tree. */
export function withReplyTree(request: CallRequest, reply: Reply, received: ReceivedEnvelope): Reply {
  const changed = withReplyBody(reply, textOnDemand(received, request.call.options.charset), received);
  return {
    ...changed,
    response(): Response {
      const response = changed.response();
      response.headers.set("content-type", mediaType(request.version));
      return response;
    },
  };
}
