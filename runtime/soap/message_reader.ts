// Joins the layers of reading: bytes, XML events, the envelope, references and values.
import type { SoapCodecOptions, XmlElement } from "../api.ts";
import { BodyDecoder } from "../bytes/body_decoder.ts";
import { Archive, type Recorded, recordedChildren } from "../codec/archive.ts";
import type { Codec, Encoding } from "../codec/codec.ts";
import { Decoder, type MessageState } from "../codec/decoder.ts";
import { link } from "../codec/link.ts";
import { References } from "../codec/references.ts";
import { slotByName } from "../departures/structure.ts";
import { DecodeError } from "../errors.ts";
import { limitsOf, refuse } from "../limits.ts";
import { memo, type Struct } from "../objects.ts";
import { type Field, type Message, type Shape, xmlElement } from "../tables.ts";
import { XmlReader } from "../xml/reader.ts";
import { EnvelopeReader } from "./envelope_reader.ts";

/** What a message held. */
export interface Contents {
  body: unknown;
  soapHeaders: Struct;
  fault: Recorded | undefined;
}

/** What `Message.readHeaders` is: it turns header blocks into `soapHeaders`. */
export type HeaderReader = (reader: MessageReader, blocks: Recorded[], declared: Field[]) => Struct;

/** The table of a Body's content. */
export const bodyShapeOf: (message: Message) => Shape = /* @__PURE__ */ memo(({ parts }) => ({
  fields: () => parts,
  unordered: true,
}));

/** The codec of a Body's content. Anything but the message's parts is an error before them, and skipped after. */
function bodyCodecOf(message: Message, encoding: Encoding | undefined): Codec {
  const codec = link(bodyShapeOf(message));
  const [first] = codec.slots;
  const stray: Codec["stray"] = ({ frame }, tag, values) => !!encoding?.isIndependent(tag, values, !!frame.previous);
  const find: Codec["find"] = (reading, tag, values) => {
    const slot = first?.field.any ? first : slotByName(reading, codec.byLocal, tag);
    if (slot || reading.frame.previous || !codec.required || stray(reading, tag, values)) return slot;
    return refuse(`expected ${first!.local}, got ${tag.expanded}`);
  };
  return { ...codec, find, stray };
}

/** Reads one message from the bytes of an HTTP body. */
export class MessageReader {
  readonly state: MessageState;
  readonly envelope: EnvelopeReader;
  readonly body: BodyDecoder;
  readonly #message: Message;
  readonly #decoder: Decoder;
  readonly #references: References;

  /** The items at the path `streamed` are not kept, but left for `takeRecords`. */
  constructor(message: Message, contentType: string, options: SoapCodecOptions, streamed?: string) {
    const limits = limitsOf(options.limits);
    const archive = new Archive(limits);
    const encoding = message.encoding as Encoding | undefined;
    this.state = { options, limits, attachments: [], archive, encoding };
    this.#message = message;
    this.#decoder = new Decoder(bodyCodecOf(message, encoding), this.state, streamed);
    this.#references = new References(this.#decoder, archive);
    this.envelope = new EnvelopeReader(this.#references, archive, (what, key) => this.#decoder.warn(what, key));
    this.body = new BodyDecoder(contentType, new XmlReader(this.envelope, limits), this.state.attachments);
  }

  /** Reads the next bytes; `last` says that there are no more. */
  write(bytes: Uint8Array, last: boolean): void {
    withPath(this.#decoder, () => {
      this.body.write(bytes, last);
      if (last && !this.envelope.fault) this.#references.resume();
    });
  }

  /** The streamed items that have been read since the last call. */
  takeRecords(): unknown[] {
    if (this.#decoder.records.length) this.state.archive.release();
    return this.#decoder.records.splice(0);
  }

  /** The message, once all of it is written. */
  contents(): Contents {
    const { hasBody, fault } = this.envelope;
    if (!hasBody) refuse("the envelope has no Body");
    return fault ? { body: undefined, soapHeaders: {}, fault } : {
      body: this.#bodyValue(),
      soapHeaders: this.soapHeaders(),
      fault,
    };
  }

  #bodyValue(): unknown {
    const { parts: [first], empty } = this.#message;
    const isEmpty = !this.#decoder.frame.previous;
    const struct = this.#decoder.complete() as Struct;
    if (empty) return undefined;
    if (isEmpty && !Object.keys(struct).length) refuse(`expected ${first!.local ?? first!.name} in the Body`);
    return first!.name ? struct : struct[""];
  }

  /** The header blocks by part name, with the undeclared ones in `$any`. */
  soapHeaders(blocks: Recorded[] = recordedChildren(this.envelope.header)): Struct {
    const { headers, readHeaders } = this.#message;
    if (readHeaders) return (readHeaders as HeaderReader)(this, blocks, headers!);
    return blocks.length ? { $any: this.keep(blocks) } : {};
  }

  /** Decodes recorded elements as a field's value, whatever their names. `path` is that of its departures. */
  decode(elements: Recorded[], field: Field, path: string): unknown {
    const root = link({ fields: () => [{ ...field, name: path }] });
    root.find = () => root.slots[0];
    const decoder = new Decoder(root, this.state);
    const references = new References(decoder, this.state.archive);
    withPath(decoder, () => elements.forEach((element) => references.replay(element)));
    return (decoder.frame.value as Struct)[path];
  }

  /** Recorded elements as `XmlElement`s. */
  keep(elements: Recorded[]): XmlElement[] {
    return this.decode(elements, { name: "", type: xmlElement, repeated: true, any: [] }, "") as XmlElement[] ?? [];
  }
}

/** Runs `read`, and gives a refusal that has no path the one at which the decoder stands. */
function withPath(decoder: Decoder, read: () => void): void {
  try {
    read();
  } catch (error) {
    throw error instanceof DecodeError && !error.path ? new DecodeError(error.message, decoder.path()) : error;
  }
}
