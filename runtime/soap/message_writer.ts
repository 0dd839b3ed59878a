import type { Encoding } from "../codec/codec.ts";
import type { Encoder } from "../codec/encoder.ts";
import { link, slotOf } from "../codec/link.ts";
import { own, type Struct } from "../objects.ts";
import { asStruct, reject, within } from "../refusals.ts";
import { type Field, type Message, WHOLE_VALUE, xmlElement } from "../tables.ts";
import type { Envelope } from "./message.ts";
import { bodyShapeOf } from "./message_reader.ts";

/** Wraps what `encoder` has written. */
export function wrapEnvelope(encoder: Encoder, ns: string, soapHeaders: string[], content: string): Envelope {
  const soap = encoder.prefix(ns, "soap");
  return {
    soapHeaders,
    soapBody: `<${soap}:Body>${content}</${soap}:Body>`,
    envelope(): string {
      const blocks = this.soapHeaders.join("");
      const header = blocks ? `<${soap}:Header>${blocks}</${soap}:Header>` : "";
      const start = `<?xml version="1.0" encoding="UTF-8"?><${soap}:Envelope${encoder.declarations}>`;
      return `${start}${header}${this.soapBody}</${soap}:Envelope>`;
    },
  };
}

/** An envelope as text, with further header blocks before its own. */
export function withBlocksFirst({ soapHeaders, soapBody, envelope }: Envelope, blocks: string[]): Envelope {
  return { soapHeaders: [...blocks, ...soapHeaders], soapBody, envelope };
}

/** Writes a message's header blocks. */
export function writeHeaders(encoder: Encoder, message: Message, ns: string, headers: Struct): string[] {
  // Headers are literal, also where the Body has been written as encoded before them.
  encoder.annotate = undefined;
  const blocks: string[] = [];
  const soap = encoder.prefix(ns, "soap");
  try {
    const keys = Object.keys(asStruct(headers));
    if (!keys.length) return blocks;
    const fields: Field[] = [...message.headers ?? [], { name: "$any", type: xmlElement, any: [] }];
    for (const key of keys) {
      if (headers[key] !== undefined && !fields.some(({ name }) => name === key)) {
        reject("is not a header of this operation; use $any", key);
      }
    }
    for (const field of fields) {
      const item = own(headers, field.name);
      if (item === undefined) continue;
      for (const block of field.any ? [item ?? []].flat() : [item]) {
        const xml = encoder.property(slotOf(field), block);
        blocks.push(field.mark ? field.mark(xml as never, soap as never) as string : xml);
      }
    }
  } catch (error) {
    throw within("soapHeaders", error);
  }
  return blocks;
}

/** Writes a message. */
export function writeMessage(
  encoder: Encoder,
  message: Message,
  ns: string,
  value: unknown,
  headers: Struct,
): Envelope {
  const blocks = writeHeaders(encoder, message, ns, headers);
  (message.encoding as Encoding | undefined)?.write(encoder, ns);
  if (value === undefined) value = {};
  const parts = message.parts[0]?.name === WHOLE_VALUE ? { [WHOLE_VALUE]: value } : value;
  const content = encoder.children(link(bodyShapeOf(message)), parts);
  return wrapEnvelope(encoder, ns, blocks, content);
}
