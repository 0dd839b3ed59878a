// A SOAP message on its way, as the steps of a client and of a handler see it. Nothing here belongs to a platform.
import type { SoapAttachment, SoapRequest } from "../api.ts";
import type { XmlHandler } from "../xml/events.ts";

/** HTTP headers to read, by their names in lower case. A `Headers` is one. */
export interface HeaderFields {
  get(name: string): string | null | undefined;
  forEach(visit: (value: string, name: string) => void): void;
  getSetCookie?(): string[];
}

/** Bytes that arrive piece by piece. */
export interface ByteSource {
  /** The next bytes, or `undefined` at the end. */
  read(): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  /** Gives up the rest. A `read` that is waiting then ends. After the last bytes, it does nothing. */
  cancel(): void;
}

/**
 * The XML of a message that is being sent: the text of its header blocks and of its Body. A step that needs a tree puts
 * one in its place, which has the same members, so the text is parsed at most once and is written only when asked for.
 */
export type Envelope = Pick<SoapRequest, "soapHeaders" | "soapBody" | "envelope">;

/** A client's request, or a handler's reply. A step passes on a changed copy. */
export interface OutgoingMessage {
  readonly version: SoapRequest["version"];
  readonly xml: Envelope;
  readonly attachments: readonly SoapAttachment[];
  /** The namespace of the WS-Addressing headers, where the message has been given some. */
  readonly addressingNamespace?: string | undefined;
}

/** An envelope that a step has parsed. Later steps and the decoder take it in place of the bytes. */
export interface ParsedEnvelope {
  /** Gives a handler the envelope's events, after adding the MIME parts to `attachments`. */
  replay(handler: XmlHandler, attachments: SoapAttachment[]): void;
}

/** A client's reply, or a handler's request. */
export interface IncomingMessage {
  readonly headers: HeaderFields;
  readonly parsed?: ParsedEnvelope | undefined;
}
