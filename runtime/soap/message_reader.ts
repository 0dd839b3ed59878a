// Joins the layers of reading: bytes, XML events, the envelope, references and values.
import { BodyDecoder } from "../bytes/body_decoder.ts";
import { Archive, type Recorded, recordedChildren } from "../codec/archive.ts";
import type { Codec, Encoding } from "../codec/codec.ts";
import { atPath, Decoder, type MessageState, type ReadOptions } from "../codec/decoder.ts";
import { link, slotByName } from "../codec/link.ts";
import { References } from "../codec/references.ts";
import { factsOf, isNoRoot } from "../codec/tag_facts.ts";
import { leniencyFor } from "./markup_departures.ts";
import { checkRenamedResult, readEmptyBody, readRenamedResult, refuseResult } from "./result_departures.ts";
import { limitsOf, refuse } from "../limits.ts";
import { entryOf, memo, type Struct } from "../objects.ts";
import { type Field, type Message, type Shape, WHOLE_VALUE, xmlElement } from "../tables.ts";
import type { XmlElement } from "../element.ts";
import type { Tag } from "../xml/events.ts";
import { keepLearned, takeLearned } from "../xml/learned.ts";
import { XmlReader } from "../xml/reader.ts";
import { EnvelopeReader } from "./envelope_reader.ts";
import type { ParsedEnvelope } from "./message.ts";

/** What a message held. */
export interface Contents {
  body: unknown;
  soapHeaders: Struct;
  fault: Recorded | undefined;
}

/**
 * What `Message.readHeaders` is: it turns header blocks into `soapHeaders`.
 * @ignore
 */
export type HeaderReader = (reader: MessageReader, blocks: Recorded[], declared: Field[]) => Struct;

/** The table of a Body's content. */
export const bodyShapeOf: (message: Message) => Shape = /* @__PURE__ */ memo(({ parts }) => ({
  fields: () => parts,
  unordered: true,
}));

const ANY_ELEMENTS: Field = { name: WHOLE_VALUE, type: xmlElement, repeated: true, any: [] };

/** A codec whose every child is a field's value, under the name `path`. */
function rootFor(field: Field, path: string): Codec {
  const root = link({ fields: () => [{ ...field, name: path }] });
  root.find = () => root.slots[0];
  return root;
}

const rootsOf = /* @__PURE__ */ memo((_: Field) => new Map<string, Codec>());

/** Reads one message from the bytes of an HTTP body. */
export class MessageReader {
  readonly state: MessageState;
  readonly envelope: EnvelopeReader;
  readonly body: BodyDecoder;
  /** Messages of one kind have the same tags, which are learned once for all of them. */
  readonly #kind: object;
  #message!: Message;
  declare decoder: Decoder;
  #references!: References;
  readonly #xml: XmlReader;
  /** The result's element, where that is not named as the WSDL says. */
  #renamed: Tag | undefined;

  /** Reports a departure outside the Body's values. */
  readonly warn = (message: string, key?: string): void => this.decoder.warn(message, key);

  constructor(message: Message, contentType: string, options: ReadOptions) {
    const limits = limitsOf(options.limits);
    const archive = new Archive(limits);
    this.state = { options, limits, attachments: [], archive, encoding: undefined };
    this.#kind = message;
    const { warn } = this;
    this.envelope = new EnvelopeReader(archive, archive, warn);
    this.expect(message);
    this.#xml = new XmlReader(this.envelope, limits, leniencyFor(warn));
    this.body = new BodyDecoder(this.#xml, {
      contentType,
      charset: options.charset,
      streaming: options.streamed !== undefined,
      attachments: this.state.attachments,
      warn,
    });
  }

  /** Decodes the Body as this message. A handler calls it again, once the first element has named the operation. */
  expect(message: Message): void {
    this.#message = message;
    this.state.encoding = message.encoding as Encoding | undefined;
    this.decoder = new Decoder(this.#bodyCodec(), this.state);
    this.#references = new References(this.decoder, this.state.archive);
    this.envelope.content = this.#references;
  }

  /** The codec of the Body's content. Beside the message's parts may stand the elements that they refer to. */
  #bodyCodec(): Codec {
    const codec = link(bodyShapeOf(this.#message));
    const { options, encoding } = this.state;
    const [first] = codec.slots;
    const isIndependent: Codec["stray"] = ({ frame }, tag, values) =>
      isNoRoot(tag, values) ||
      factsOf(tag, values).id !== undefined && (!!frame.previous || tag.local === encoding?.independentName);
    const find: Codec["find"] = (reading, tag, values) => {
      if (first?.field.any || encoding?.isResult(tag, first, options.call?.operation)) return first;
      const slot = slotByName(reading, codec.byLocal, tag);
      if (!slot && isIndependent(reading, tag, values)) return undefined;
      if (this.#renamed) refuseResult(first!, this.#renamed);
      if (slot || !codec.required || reading.frame.previous) return slot;
      this.#renamed = tag;
      return readRenamedResult(reading, codec.slots, tag, options);
    };
    return { ...codec, find, stray: isIndependent };
  }

  /** Reads the next bytes; `last` says that there are no more. A `parsed` message takes the place of them all. */
  write(bytes: Uint8Array, last: boolean, parsed?: ParsedEnvelope): void {
    try {
      if (parsed) parsed.replay(this.envelope, this.state.attachments);
      else this.#writeBytes(bytes, last);
      if (last && !this.envelope.fault) this.#references.resume();
    } catch (error) {
      // The decoder may have changed on the way, so it is asked for the path only now.
      throw atPath(this.decoder, error);
    }
  }

  /** Reads with the tags that the last message of this kind had, and leaves them to the next once this one has ended. */
  #writeBytes(bytes: Uint8Array, last: boolean): void {
    const xml = this.#xml;
    if (xml.ended) return this.body.write(bytes, last);
    // A known tag is not held to the limits again, and its departures are noted only where someone hears of them.
    const { isHeard, limits } = this.decoder;
    const manner = `${isHeard} ${limits.depth} ${limits.attributes} ${limits.nameLength}`;
    if (!xml.document.weight) xml.recall(takeLearned(this.#kind, manner) ?? xml.document);
    this.body.write(bytes, last);
    if (xml.ended) keepLearned(this.#kind, manner, xml.document);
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
    const { previous } = this.decoder.frame;
    if (!previous && !empty && !first!.any) return readEmptyBody(this.decoder, this.state);
    if (this.#renamed) checkRenamedResult(this.decoder.frame, this.#renamed);
    const struct = this.decoder.complete() as Struct;
    if (empty) return undefined;
    if (!previous) refuse("expected an element in the Body");
    return first!.name === WHOLE_VALUE ? struct[WHOLE_VALUE] : struct;
  }

  /** The header blocks by part name, with the undeclared ones in `$any`. */
  soapHeaders(blocks: Recorded[] = recordedChildren(this.envelope.header)): Struct {
    const { headers, readHeaders } = this.#message;
    if (readHeaders) return (readHeaders as HeaderReader)(this, blocks, headers!);
    return blocks.length ? { $any: this.keep(blocks) } : {};
  }

  /** Decodes recorded elements as a field's value, whatever their names. `path` is that of its departures. */
  decode(elements: Recorded[], field: Field, path: string): unknown {
    const decoder = new Decoder(entryOf(rootsOf(field), path, () => rootFor(field, path)), this.state);
    const references = new References(decoder, this.state.archive);
    try {
      elements.forEach((element) => references.replay(element));
    } catch (error) {
      throw atPath(decoder, error);
    }
    return (decoder.frame.value as Struct)[path];
  }

  /** Recorded elements as `XmlElement`s. */
  keep(elements: Recorded[]): XmlElement[] {
    return this.decode(elements, ANY_ELEMENTS, "") as XmlElement[] ?? [];
  }
}
