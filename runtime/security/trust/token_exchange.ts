// One exchange with a token service, on the path of any call.
import type { SoapAttachment, SoapClientOptions, SoapPlugin } from "../../api.ts";
import { callOnce } from "../../http/exchange.ts";
import { pluginOfStep, stepOfPlugin } from "../../http/released_plugins.ts";
import { refuse } from "../../limits.ts";
import { addressing } from "../../plugins/addressing.ts";
import { CLIENT_PHASE } from "../../soap/phases.ts";
import { type Operation, type Port, xmlElement } from "../../tables.ts";
import type { ElementNode } from "../../xml/nodes.ts";
import { readEditable } from "../../xml/source.ts";
import {
  decodeMessage,
  earlierTreeOf,
  type MessageBytes,
  readReceived,
  type ReceivedEnvelope,
  receivedEnvelopeOf,
} from "../wss/received.ts";
import { wholeReplyOf, withReplyBytes, withReplyTree } from "../wss/replies.ts";

/** A tree that knows its text, so that a token can be cut out of it as it was written. */
function readWithSource(message: MessageBytes): ReceivedEnvelope {
  const parts: SoapAttachment[] = [];
  let text = "";
  decodeMessage(message, { ended: false, write: (piece) => void (text += piece) }, parts);
  if (parts.length) return readReceived(message);
  return receivedEnvelopeOf("reply", readEditable(text, [], message.limits), new Map());
}

/** Parses the reply before the plugins that decrypt and check it, which then share this tree. */
function sourceReader(): SoapPlugin {
  return pluginOfStep(CLIENT_PHASE.decryptReply + 1, async (request, next) => {
    const reply = await next(request);
    const message = await wholeReplyOf(request, reply);
    try {
      return withReplyTree(request, reply, readWithSource(message));
    } catch {
      // The client says best what is wrong with a reply that is no envelope.
      return withReplyBytes(reply, message.bytes);
    }
  });
}

/** Sends the content of a Body, and gives the Body of the answer as the plugins have left it. A Fault is thrown. */
export async function exchangeWithIssuer(
  action: string,
  content: string,
  options: SoapClientOptions,
  signal: AbortSignal | undefined,
): Promise<ElementNode> {
  let readAnswer = (): ReceivedEnvelope => refuse("the token service has not answered");
  const outermost = pluginOfStep(-Infinity, async (request, next) => {
    const soapBody = request.xml.soapBody.replace("></", () => `>${content}</`);
    const reply = await next({ ...request, xml: { ...request.xml, soapBody } });
    const tree = earlierTreeOf(reply);
    if (tree) readAnswer = () => tree;
    if (tree || !reply.ok) return reply;
    // A user's plugin has had the reply last, and has passed on its text.
    const message = await wholeReplyOf(request, reply);
    readAnswer = () => readWithSource(message);
    return withReplyBytes(reply, message.bytes);
  });
  const output = { parts: [{ name: "$any", type: xmlElement, any: [] }] };
  const operation: Operation = { name: "RequestSecurityToken", action, input: { parts: [], empty: true }, output };
  const port: Port = { name: "TokenService", version: "1.2", operations: [operation] };
  const plugins = [outermost, sourceReader(), ...options.plugins ?? [], defaultAddressing()];
  const parts = { service: { format: 1 as const, ports: [port] }, port, operation, options: { ...options, plugins } };
  await callOnce(parts, {}, { signal }, false);
  return readAnswer().body;
}

/** Token services dispatch by WS-Addressing. A caller's own `addressing` goes first, and is then the only one. */
function defaultAddressing(): SoapPlugin {
  const { run } = stepOfPlugin(addressing());
  return pluginOfStep(CLIENT_PHASE.headers, (request, next) => {
    return request.addressingNamespace ? next(request) : run(request, next);
  });
}
