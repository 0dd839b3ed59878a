import type { SoapCodecOptions, SoapRequest, XmlElement } from "../api.ts";
import { Decoder, findByName } from "../codec/decoder.ts";
import { asStruct, type Encoder, reject, within } from "../codec/encoder.ts";
import { type Codec, link, memo, type Struct } from "../codec/link.ts";
import { xmlElement } from "../codec/xml_element.ts";
import { DecodeError } from "../errors.ts";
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
  codec.find = (decoder, tag) => {
    const { frame } = decoder;
    const ours = (tag.ns === SOAP11 || tag.ns === SOAP12) && codec.slots.find((slot) => slot.local === tag.local);
    const slot = ours ||
      (codec.slots[0]!.field.any ? codec.slots[0] : frame.parent && findByName(decoder, codec.slots, tag));
    if (slot?.key === "$fault") {
      frame.seen = Infinity;
      decoder.streamed = undefined;
    } else if (!slot && frame.last < 0 && codec.required && frame.slot.local !== "Envelope") {
      refuse(`expected ${codec.slots[0]!.local}, got ${expandedName(tag.ns, tag.local)}`);
    }
    return slot;
  };
}

function headerLevel(codec: Codec): void {
  codec.find = (decoder, tag) => findByName(decoder, codec.slots, tag) ?? codec.slots.at(-1);
}

function shapeOf(fields: Field[], feature = frameLevel): Shape {
  return { fields: () => fields, uses: [feature], unordered: true };
}

/** The tables of a message's whole document, of its Header and of its Body. */
export const shapesOf: (message: Message) => [document: Shape, header: Shape, body: Shape] = /* @__PURE__ */ memo(
  (message) => {
    const others = { name: "$any", type: xmlElement, repeated: true, any: [] };
    const header = shapeOf(
      [...message.headers ?? [], others].map((field) => ({ ...field, optional: true })),
      headerLevel,
    );
    const fault = { name: "$fault", local: "Fault", type: xmlElement, optional: true };
    const envelope = shapeOf([
      { name: "soapHeaders", local: "Header", type: header, optional: true },
      { name: "", local: "Body", type: shapeOf([...message.parts, fault]), optional: true },
    ]);
    return [shapeOf([{ name: "", local: "Envelope", type: envelope }]), header, { fields: () => message.parts }];
  },
);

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
  #message: Message;

  constructor(message: Message, contentType: string, options: SoapCodecOptions) {
    const decoder = this.decoder = new Decoder(shapesOf(message)[0], options);
    const handler = message.encoding?.read(decoder, message) ?? decoder;
    this.body = new BodyReader(contentType, handler, decoder.limits, decoder.attachments);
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
    const { parts, empty } = this.#message;
    const envelope = (this.decoder.frame.value as Record<string, Record<string, Struct>>)[""]!;
    const struct = envelope?.[""] ?? refuse("the envelope has no Body");
    const fault = struct["$fault"] as XmlElement | undefined;
    const body = empty ? undefined : parts[0]?.name ? struct : struct[""];
    if (!fault && !empty && !Object.keys(struct).length) {
      refuse(`expected ${parts[0]!.local ?? parts[0]!.name} in the Body`);
    }
    return { body, soapHeaders: envelope["soapHeaders"] ?? {}, fault };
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
  const [, header, body] = shapesOf(message);
  const blocks: string[] = [];
  encoder.prefix(ns, "soap");
  try {
    const { slots, byKey } = link(header);
    const given = new Map(Object.entries(asStruct(headers)).filter((entry) => entry[1] !== undefined));
    for (const key of given.keys()) if (!byKey.has(key)) reject("is not a header of this operation; use $any", key);
    for (const slot of slots) {
      const item = given.get(slot.key);
      if (item === undefined) continue;
      if (!slot.repeated || !Array.isArray(item)) blocks.push(encoder.property(slot, item));
      else for (const block of item) blocks.push(encoder.property(slot, [block]));
    }
  } catch (error) {
    throw within("soapHeaders", error);
  }
  message.encoding?.write(encoder, ns);
  if (value === undefined) value = {};
  const content = encoder.children(link(body), message.parts[0]?.name === "" ? { "": value } : value);
  return wrapEnvelope(encoder, ns, blocks, content);
}
