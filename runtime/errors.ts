import type { XmlElement } from "./element.ts";

/** The base of every error that a client raises itself. */
export class SoapError extends Error {
  /** The class's name, spelled out so that it survives minification. */
  override name = "SoapError";
  /** What every copy of this class has in common. Each generated folder has a copy of its own. */
  protected static readonly wsdl2tsClass: string = "SoapError";
  /** The operation whose call has failed. */
  declare operation?: string | undefined;
  /** With `keepXml`, the envelope that was sent. It is not enumerable, since it may hold a password. */
  declare requestXml?: string | undefined;
  /** With `keepXml`, the text of the reply. It is not enumerable. */
  declare replyXml?: string | undefined;

  /**
   * Makes `instanceof` hold for the errors of any generated folder. A subclass of your own is told as usual.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const isShared = Object.hasOwn(this, "wsdl2tsClass");
    for (let at = value; at && typeof at === "object"; at = Object.getPrototypeOf(at)) {
      const owner = at.constructor as typeof SoapError | undefined;
      if (at !== value && (at === this.prototype || isShared && owner?.wsdl2tsClass === this.wsdl2tsClass)) return true;
    }
    return false;
  }
}

/** The reply's body is a Fault. Throw one from an implementation to send it. */
export class SoapFault<Detail = unknown> extends SoapError {
  /** The class's name. */
  override name = "SoapFault";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "SoapFault";
  /** The code's local name, as written: `Client`, `Sender`, `Server.userException`. */
  declare readonly code: string;
  /** The local names of the SOAP 1.2 subcodes, outermost first. */
  declare readonly subcodes: string[];
  /** The text for people. */
  declare readonly reason: string;
  /** The WSDL's name for the fault, where the detail is a declared one. */
  declare readonly faultName: string | undefined;
  /** The declared element's content, else the detail's elements as `XmlElement[]`. */
  declare readonly detail: Detail;
  /** The HTTP status that a client has read the Fault with. */
  declare readonly status: number;
  /** The HTTP status that a handler sends the Fault with. Default: 500, or 400 for SOAP 1.2's `Sender`. */
  declare readonly replyStatus?: number | undefined;

  /** Who raised it: the faultactor, or in SOAP 1.2 the Role or else the Node. */
  declare readonly actor: string | undefined;
  /** The reply's SOAP headers by part name, with `$any` for those that are not declared or not of their type. */
  declare readonly soapHeaders: { $any?: XmlElement[]; [name: string]: unknown };
  /** Every entry of the detail, declared or not. */
  declare readonly details: XmlElement[];

  /** Makes a fault. `code` and each subcode is an XML name or `"{namespace}name"`. The default code is `Server`. */
  constructor(fault: {
    reason: string;
    code?: string;
    subcodes?: string[];
    faultName?: string | undefined;
    detail?: Detail;
    status?: number;
    replyStatus?: number | undefined;
    actor?: string | undefined;
  }) {
    const { reason, code = "Server", subcodes = [], faultName, detail = [], status = 500, actor } = fault;
    super(reason);
    Object.assign(this, { reason, code, subcodes, faultName, detail, status, actor, soapHeaders: {}, details: [] });
    if (fault.replyStatus !== undefined) this.replyStatus = fault.replyStatus;
  }
}

/** A failing status with no Fault, or a reply that is not SOAP. */
export class HttpError extends SoapError {
  /** The class's name. */
  override name = "HttpError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "HttpError";
  /** The HTTP status. */
  declare status: number;
  /** The start of the reply's body. */
  declare body: string;

  /** Makes the error. */
  constructor(message: string, status: number, body: string) {
    super(`HTTP ${status}: ${message}`);
    this.status = status;
    this.body = body;
  }
}

/** A message is malformed, cut off, not of its type or past a limit. */
export class DecodeError extends SoapError {
  /** The class's name. */
  override name = "DecodeError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "DecodeError";
  /** Where in the value, such as `order[2].id`. */
  declare path: string;
  /** What kind of departure from the schema this is. Other errors, and departures in the envelope, have none. */
  declare kind?:
    | "missing"
    | "nil"
    | "empty"
    | "repeated"
    | "order"
    | "choice"
    | "value"
    | "text"
    | "element"
    | "attribute"
    | "namespace"
    | "name"
    | "type"
    | "reference"
    | undefined;
  /** The end of `message` that says which patch would lift the error, if there is one. */
  declare advice?: string | undefined;
  /** Where in a document, counted from 1. An error in a SOAP message has no position. */
  declare line?: number;
  /** The column in that line, counted from 1. */
  declare column?: number;

  /** Makes the error. */
  constructor(message: string, path = "") {
    super(path ? `${path}: ${message}` : message);
    this.path = path;
  }
}

/** The input does not fit the schema. Nothing was sent. */
export class EncodeError extends SoapError {
  /** The class's name. */
  override name = "EncodeError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "EncodeError";
  /** Where in the value, such as `order[2].id`. */
  declare path: string;

  /** Makes the error. */
  constructor(message: string, path = "") {
    super(path ? `${path}: ${message}` : message);
    this.path = path;
  }
}
