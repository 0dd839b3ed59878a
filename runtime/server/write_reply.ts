// Writes a handler's reply: a result or a Fault, with the header blocks that the protocols ask for.
import type { SoapAttachment } from "../api.ts";
import { Encoder } from "../codec/encoder.ts";
import type { SoapFault } from "../errors.ts";
import type { Struct } from "../objects.ts";
import { multipartOf } from "../plugins/attachments.ts";
import type { Envelope, OutgoingMessage } from "../soap/message.ts";
import { withBlocksFirst, writeMessage } from "../soap/message_writer.ts";
import { envelopeNamespace, mediaType } from "../soap/versions.ts";
import type { Operation } from "../tables.ts";
import { withRootAttributes } from "../xml/writer.ts";
import { addressingBlocks, returnedParameters } from "./addressing.ts";
import type { HttpAnswer, ServedExchange, ServedReply } from "../http/served.ts";
import { faultBlocks } from "./header_blocks.ts";
import { writeFault } from "./write_fault.ts";

const MTOM_TYPE = /^\s*multipart\/related.*application\/xop\+xml/is;

/** The reply to an MTOM request is MTOM too. */
function isMtom({ http }: ServedExchange): boolean {
  return MTOM_TYPE.test(http.headers.get("content-type") ?? "");
}

/** The message for an envelope that `encoder` has written, with `soapHeaders` in it. */
function replyMessage(
  exchange: ServedExchange,
  encoder: Encoder,
  xml: Envelope,
  soapHeaders: Struct,
  fault?: SoapFault,
): OutgoingMessage {
  const { version, addressing, operation } = exchange;
  const attachments: SoapAttachment[] = encoder.attachments ?? [];
  if (fault) xml = withBlocksFirst(xml, faultBlocks(exchange, fault));
  if (!addressing) return { version, xml, attachments };
  const blocks = addressingBlocks(addressing, soapHeaders, operation, fault);
  return { version, xml: withBlocksFirst(xml, blocks), attachments, addressingNamespace: addressing.ns };
}

/** The caller has chosen its reference parameters, so they join the reply only now, where no step can sign them. */
function withReturnedParameters(xml: Envelope, exchange: ServedExchange, fault?: SoapFault): Envelope {
  const { addressing, operation, isDecrypted } = exchange;
  if (!addressing || isDecrypted) return xml;
  const blocks = returnedParameters(addressing, operation, fault).map((parameter) => {
    const encoder = new Encoder({});
    const block = encoder.kept(parameter);
    return withRootAttributes(block, encoder.declarations);
  });
  return withBlocksFirst(xml, blocks);
}

/** Names the return value first in an encoded result, as SOAP 1.2 asks (part 2, section 4.2.2). */
function withRpcResult(xml: Envelope, { returnPart }: Operation): Envelope {
  if (!returnPart) return xml;
  const result = `<rpc:result xmlns:rpc="http://www.w3.org/2003/05/soap-rpc">${returnPart}</rpc:result>`;
  // These are the start tags of the Body and of the wrapper. In what the encoder writes, no value holds a `>`.
  return { ...xml, soapBody: xml.soapBody.replace(/^[^>]*>[^>]*>/, (start) => start + result) };
}

/** The reply for a method's result. */
export function resultReply(exchange: ServedExchange, result: unknown, soapHeaders: Struct): ServedReply {
  const { version, options } = exchange;
  const operation = exchange.operation!;
  const { output } = operation;
  if (!output) return { status: 202, message: undefined };
  const encoder = new Encoder(options);
  if (isMtom(exchange)) encoder.attachments = [];
  let xml = writeMessage(encoder, output, envelopeNamespace(version), output.empty ? {} : result, soapHeaders);
  if (version === "1.2") xml = withRpcResult(xml, operation);
  return { status: 200, message: replyMessage(exchange, encoder, xml, soapHeaders) };
}

/** The reply for a Fault. */
export function faultReply(exchange: ServedExchange, fault: SoapFault): ServedReply {
  const encoder = new Encoder(exchange.options);
  const [xml, status] = writeFault(encoder, fault, envelopeNamespace(exchange.version), exchange.operation);
  return { status: exchange.status ?? status, message: replyMessage(exchange, encoder, xml, {}, fault), fault };
}

/** A reply as HTTP has it. */
export function answerOf({ status, message, fault }: ServedReply, exchange: ServedExchange): HttpAnswer {
  const headers = exchange.replyHeaders;
  if (!message) return { status, headers, body: null };
  const xml = withReturnedParameters(message.xml, exchange, fault).envelope();
  const [type, body] = isMtom(exchange) ? multipartOf(message, xml, true) : [mediaType(message.version), xml];
  headers["content-type"] = type;
  return { status, headers, body };
}
