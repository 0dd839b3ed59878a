import type { SoapCodecOptions, SoapRequest, XmlElement } from "../api.ts";
import { Decoder, findByName } from "../codec/decoder.ts";
import { asStruct, type Encoder, within } from "../codec/encoder.ts";
import { type Codec, link, memo, own, slotOf, type Struct } from "../codec/link.ts";
import { childElements, xmlElement } from "../codec/xml_element.ts";
import { DecodeError, reject } from "../errors.ts";
import { refuse } from "../limits.ts";
import type { Field, Message, Shape } from "../tables.ts";
import { expandedName, SOAP11, SOAP12 } from "../xml/names.ts";
import { BodyReader } from "./body_reader.ts";

/** The envelope's namespace in a SOAP version. */
export function envelopeNamespace(version: SoapRequest["version"]): string {
  return version === "1.2" ? SOAP12 : SOAP11;
}

/** The Content-Type of an envelope. */
export function mediaType(version: SoapRequest["version"]): string {
  return `${version === "1.2" ? "application/soap+xml" : "text/xml"}; charset=utf-8`;
}

/** Takes the envelope's own elements in either SOAP version: a 1.2 port may answer with a 1.1 fault. */
function frameLevel(codec: Codec): void {
  codec.attribute = () => true;
  // A result that reads as absent keeps its key, which tells it from one that is not there.
  codec.finish = (_, frame) => void (frame.holes &&= !!codec.slots[0]!.key);
  codec.find = (decoder, tag) => {
    const { frame } = decoder;
    if (frame.previous?.key === "$fault") return null;
    const first = codec.slots[0]!;
    const ours = (tag.ns === SOAP11 || tag.ns === SOAP12) && codec.slots.find((slot) => slot.local === tag.local);
    const slot = ours || (first.field.any ? first : frame.parent && findByName(decoder, codec.slots, tag));
    if (slot?.key === "$fault") {
      frame.seen = Infinity;
      decoder.streamed = undefined;
    } else if (!slot && frame.last < 0 && codec.required) {
      refuse(`expected ${first.local}, got ${expandedName(tag.ns, tag.local)}`);
    }
    return slot;
  };
}

/** An element of the envelope that is kept as XML. What to make of it is known only once the Body has been seen. */
function kept(name: string, local: string): Field {
  return { name, local, type: xmlElement, optional: true };
}

function level(...fields: Field[]): Shape {
  return { fields: () => fields, uses: [frameLevel], unordered: true };
}

/** The tables of a message's whole document and of its Body's content. */
export const shapesOf: (message: Message) => [document: Shape, body: Shape] = /* @__PURE__ */ memo(({ parts }) => {
  const body = { name: "", local: "Body", type: level(...parts, kept("$fault", "Fault")), optional: true };
  return [level({ name: "", local: "Envelope", type: level(kept("soapHeaders", "Header"), body) }), {
    fields: () => parts,
  }];
});

/** What a message held. */
export interface Contents {
  body: unknown;
  soapHeaders: Struct;
  fault: XmlElement | undefined;
}

/** Reads one message from the bytes of an HTTP body. */
export class MessageReader {
  decoder: Decoder;
  body: BodyReader;
  options: SoapCodecOptions;
  #message: Message;

  constructor(message: Message, contentType: string, options: SoapCodecOptions) {
    const decoder = this.decoder = new Decoder(shapesOf(message)[0], options);
    const handler = message.encoding?.read(decoder, message) ?? decoder;
    this.body = new BodyReader(contentType, handler, decoder.limits, decoder.attachments);
    this.options = options;
    this.#message = message;
  }

  /** Reads the next bytes; `last` says that there are no more. */
  write(bytes: Uint8Array, last?: boolean): void {
    try {
      this.body.write(bytes, last);
    } catch (error) {
      throw error instanceof DecodeError && !error.path ? new DecodeError(error.message, this.decoder.path()) : error;
    }
  }

  /** The message, once all of it is written. */
  contents(): Contents {
    const { parts, headers, readHeaders, empty } = this.#message;
    const envelope = (this.decoder.frame.value as Record<string, Record<string, Struct>>)[""]!;
    const struct = envelope?.[""] ?? refuse("the envelope has no Body");
    const fault = struct["$fault"] as XmlElement | undefined;
    const body = empty ? undefined : parts[0]?.name ? struct : struct[""];
    if (!fault && !empty && !Object.keys(struct).length) {
      refuse(`expected ${parts[0]!.local ?? parts[0]!.name} in the Body`);
    }
    const blocks = fault ? [] : childElements(envelope["soapHeaders"] as unknown as XmlElement);
    return { body, soapHeaders: readHeaders?.(this, blocks, headers!) ?? (blocks[0] ? { $any: blocks } : {}), fault };
  }
}

/** An envelope whose header blocks and Body can still be replaced. */
export type Envelope = Pick<SoapRequest, "soapHeaders" | "soapBody" | "envelope">;

/** Wraps what `encoder` has written. */
export function wrapEnvelope(encoder: Encoder, ns: string, soapHeaders: string[], content: string): Envelope {
  const soap = encoder.prefix(ns, "soap");
  return {
    soapHeaders,
    soapBody: `<${soap}:Body>${content}</${soap}:Body>`,
    envelope(): string {
      const header = this.soapHeaders[0] ? `<${soap}:Header>${this.soapHeaders.join("")}</${soap}:Header>` : "";
      const start = `<?xml version="1.0" encoding="UTF-8"?><${soap}:Envelope${encoder.declarations}>`;
      return `${start}${header}${this.soapBody}</${soap}:Envelope>`;
    },
  };
}

/** Writes a message. */
export function writeMessage(
  encoder: Encoder,
  message: Message,
  ns: string,
  value: unknown,
  headers: Struct,
): Envelope {
  const blocks: string[] = [];
  encoder.prefix(ns, "soap");
  try {
    const fields = [...message.headers ?? [], { name: "$any", type: xmlElement, any: [] }];
    for (const [key, item] of Object.entries(asStruct(headers))) {
      if (item !== undefined && !fields.some(({ name }) => name === key)) {
        reject("is not a header of this operation; use $any", key);
      }
    }
    for (const field of fields) {
      const item = own(headers, field.name);
      if (item !== undefined) {
        for (const block of field.any ? [item].flat() : [item]) blocks.push(encoder.property(slotOf(field), block));
      }
    }
  } catch (error) {
    throw within("soapHeaders", error);
  }
  message.encoding?.write(encoder, ns);
  if (value === undefined) value = {};
  const content = encoder.children(link(shapesOf(message)[1]), message.parts[0]?.name === "" ? { "": value } : value);
  return wrapEnvelope(encoder, ns, blocks, content);
}
