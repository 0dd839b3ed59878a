// A client's call in progress, with its request and its reply as the steps see them.
import type { SoapClientOptions, SoapRequest } from "../api.ts";
import type { Step } from "../soap/chain.ts";
import type { ByteSource, IncomingMessage, OutgoingMessage } from "../soap/message.ts";
import type { Operation } from "../tables.ts";
import type { Abortable } from "./deadline.ts";

/** What the steps know of a call beyond its request. */
export interface Call {
  /** Absent where a program has given a plugin a request of its own making. */
  readonly operation: Operation | undefined;
  /** What the reply is read with. */
  options: SoapClientOptions;
  /** The caller takes the records as they arrive, so the reply must not be held without need. */
  readonly isStream: boolean;
  /** Reads a reply as this call's, but whole and without warnings. It throws what the call would throw. */
  decode(reply: Reply): Promise<unknown>;
  /** With `keepXml`, the messages of the latest attempt. */
  readonly kept?: KeptMessages | undefined;
}

/** The messages that `keepXml` keeps. */
export interface KeptMessages {
  requestXml?: string;
  reply?: { contentType: string; chunks: Uint8Array[] } | undefined;
}

/** A request on its way through the steps. */
export interface CallRequest extends OutgoingMessage, Pick<SoapRequest, "operation" | "action" | "url" | "payload"> {
  /** A `Map` is cheaper to make, and stands until someone changes a header. It spells `SOAPAction` so. */
  readonly headers: Map<string, string> | Headers;
  readonly signal: Abortable | null;
  readonly call: Call;
}

/** A reply on its way back through the steps. Its body has not been read. */
export interface Reply extends IncomingMessage, Pick<Response, "ok" | "status" | "statusText"> {
  readonly body: ByteSource;
  /** The same reply as a `Response`, for a user's plugin and for `withResponse`. It may be made only now. */
  response(): Response;
}

/** A step of a client. */
export type ClientStep = Step<CallRequest, Reply>;
