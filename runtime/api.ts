// The types that users of a generated client write against.
import type { DecodeError, SoapFault } from "./errors.ts";
import type { XmlElement } from "./element.ts";

/** A value of `xsd:anyType`: read by its `xsi:type` where that is known, else an {@link XmlElement}. */
export type XmlValue =
  | string
  | number
  | boolean
  | bigint
  | Date
  | Uint8Array
  | XmlElement
  | { $type: string }
  | { $type: string; [property: string]: unknown }
  | Array<XmlValue | null>;

/** One of several branches: the properties of the others must be absent. */
export type SoapChoice<Branch, All = Branch> = Branch extends unknown
  ? Branch & { [Key in Exclude<All extends unknown ? keyof All : never, keyof Branch>]?: undefined }
  : never;

/** A MIME part that travels beside the envelope. */
export interface SoapAttachment {
  /** The Content-ID, without angle brackets. For a part that a MIME binding declares, send the part's name. */
  id: string;
  /** The media type. Default: what the binding declares, else `application/octet-stream`. */
  contentType?: string | undefined;
  /** The content. */
  bytes: Uint8Array;
}

/** Bounds on what a message may cost. Passing one is an error that names it. */
export interface SoapLimits {
  /** Bytes of a reply that is held in memory. Default: 256 MiB. */
  replyBytes: number;
  /** Bytes between two records of a stream. Default: 32 MiB. */
  recordBytes: number;
  /** Bytes of a request to a handler. Default: 64 MiB. */
  requestBytes: number;
  /** Nesting of elements. Default: 512. */
  depth: number;
  /** Attributes on one element, and namespace declarations in scope. Default: 1,024. */
  attributes: number;
  /** Characters in an integer or decimal of unbounded size. Default: 4,096. */
  digits: number;
  /** Characters that `href` references may add to a message by repeating its elements. Default: 32 Mi. */
  expansion: number;
  /** Elements held as XML rather than as typed values. Default: 16 Mi for a client, 4 Mi for a handler. */
  keptElements?: number;
  /** Characters in a name, a namespace name or an id. Each may be used many times for a few bytes. Default: 2,048. */
  nameLength?: number;
}

/** SOAP headers by part name, with `$any` for those that the WSDL does not declare. */
export type SoapHeaders<Declared> = Declared & { $any?: XmlElement[] | undefined };

/** The second argument of a call. */
export interface SoapCallOptions<Declared = unknown> {
  /** Aborts the call. */
  signal?: AbortSignal | undefined;
  /** HTTP headers, set over the client's. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers, set over the client's. */
  soapHeaders?: SoapHeaders<Declared> | undefined;
  /** Time for the whole call, with its retries and the reading of the reply. */
  timeoutMs?: number | undefined;
  /** MIME parts to send. Needs a MIME binding or the `mtom()` plugin. */
  attachments?: SoapAttachment[] | undefined;
  /** Where to send this call, in place of the client's `endpoint`. */
  endpoint?: string | URL | undefined;
  /** Keep this call's messages as `requestXml` and `replyXml`. Default: the client's `keepXml`. */
  keepXml?: boolean | undefined;
}

/** What a client and a handler have in common. */
export interface SoapCodecOptions<Port = string> {
  /** The port's name. Default: the first SOAP port. */
  port?: Port | undefined;
  /** Prefixes to write, by namespace. `""` makes a namespace the default one. */
  prefixes?: Record<string, string> | undefined;
  /** Make each departure from the schema an error. Default: false for a client, true for a handler. */
  strict?: boolean | undefined;
  /** Hears of each departure from the schema that was forgiven. */
  onWarning?: ((warning: DecodeError) => void) | undefined;
  /** Bounds to change. */
  limits?: Partial<SoapLimits> | undefined;
}

/** The options of `createClient`. */
export interface SoapClientOptions<Port = string, Declared = unknown> extends SoapCodecOptions<Port> {
  /** Where to send requests. Default: the WSDL's address. */
  endpoint?: string | URL | undefined;
  /** Replaces the global `fetch`: the way to client certificates and proxies. */
  fetch?: ((url: string, init: RequestInit) => Response | Promise<Response>) | undefined;
  /** HTTP headers for every call. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** SOAP headers. Each goes to the operations that declare it; `$any` goes to all. A function is asked before each attempt. */
  soapHeaders?:
    | SoapHeaders<Declared>
    // The intersection keeps code compiling that reads a header from these options.
    | (() => SoapHeaders<Declared> | Promise<SoapHeaders<Declared>>) & SoapHeaders<Declared>
    | undefined;
  /** The charset of replies, whatever they say of themselves. */
  charset?: string | undefined;
  /** Time for each call. Default: none. */
  timeoutMs?: number | undefined;
  /** Plugins. The built-in ones work in any order. */
  plugins?: SoapPlugin[] | undefined;
  /** The SOAP version to send, for a server that does not speak the one in its WSDL. */
  soapVersion?: "1.1" | "1.2" | undefined;
  /** Keep each call's messages as `requestXml` and `replyXml`, on what `withResponse` gives and on a `SoapError`. */
  keepXml?: boolean | undefined;
}

/** A result with all that came with it. */
export interface SoapReply<Body, Declared = unknown> {
  /** The result. */
  body: Body;
  /** The reply's SOAP headers. */
  soapHeaders: SoapHeaders<Declared>;
  /** The MIME parts beside the envelope. */
  attachments: SoapAttachment[];
  /** The HTTP response, whose body has been read. */
  response: Response;
  /** The first 100 departures of this call. A client always gives it; only a test double may leave it out. */
  warnings?: DecodeError[];
  /** With `keepXml`, the envelope that was sent. It is not enumerable, since it may hold a password. */
  requestXml?: string | undefined;
  /** With `keepXml`, the text of the reply. It is not enumerable. */
  replyXml?: string | undefined;
}

/** The type of one item of the array at `Path` in `Value`, or `never` where there is no such array. */
export type SoapRecord<Value, Path> = Value extends ReadonlyArray<infer Item>
  ? Path extends readonly [] ? Item : SoapRecord<Item, Path>
  : Path extends readonly [infer Key, ...infer Rest] ? Key extends keyof Value ? SoapRecord<Value[Key], Rest> : never
  : never;

/** The paths to the outermost arrays in `Value`. None has more than five keys, since types may be recursive. */
export type $ArrayPaths<Value, Path extends unknown[] = []> = Value extends readonly unknown[] ? Path
  : Path["length"] extends 5 ? never
  : Value extends Uint8Array | Date | XmlElement ? never
  : Value extends object ? { [Key in keyof Value]-?: $ArrayPaths<Value[Key], [...Path, Key]> }[keyof Value]
  : never;

/** Nothing more where `Path` leads to an array in `Value`. Otherwise a type that no path has, and that lists those. */
export type $PathCheck<Value, Path> = [SoapRecord<Value, Path>] extends [never]
  ? { "must be the path to an array, such as": $ArrayPaths<Value> }
  : unknown;

/** One operation of a client. */
export interface SoapMethod<Input, Output, InputHeaders = unknown, OutputHeaders = unknown, Faults = unknown> {
  /** Calls the operation. */
  (input: Input, options?: SoapCallOptions<InputHeaders>): Promise<Output>;
  /** Calls the operation and also gives the reply's headers and attachments. */
  withResponse(input: Input, options?: SoapCallOptions<InputHeaders>): Promise<SoapReply<Output, OutputHeaders>>;
  /** Yields the repeated element at `path` as the reply arrives. The request leaves when iteration starts. */
  stream<const Path extends readonly string[]>(
    input: Input,
    path: Path & $PathCheck<Output, Path>,
    options?: SoapCallOptions<InputHeaders> & {
      /** Gets the rest of the reply after the last record: what `withResponse` gives, without the records. */
      onEnd?: ((reply: SoapReply<Output, OutputHeaders>) => void) | undefined;
    },
  ): AsyncIterable<SoapRecord<Output, Path>>;
  /** Whether `error` is the fault that the WSDL declares under `name`. Narrows `error.detail`. */
  isFault<Name extends keyof Faults>(
    error: unknown,
    name: Name,
  ): error is SoapFault<Faults[Name]> & { faultName: Name };
}

/** A request on its way out. A plugin passes on a changed copy and leaves the original alone. */
export interface SoapRequest {
  /** The operation's name. */
  readonly operation: string;
  /** The WS-Addressing action: the WSDL's, else the SOAP action, else the specification's default. */
  readonly action: string;
  /** The SOAP version. */
  readonly version: "1.1" | "1.2";
  /** Where it goes. */
  readonly url: string;
  /** Its HTTP headers. */
  readonly headers: Headers;
  /** Aborts with the caller's signal or time-out. */
  readonly signal: AbortSignal | null;
  /** The header blocks, each as XML. */
  readonly soapHeaders: readonly string[];
  /** The Body element, as XML. */
  readonly soapBody: string;
  /** The MIME parts to send. */
  readonly attachments: readonly SoapAttachment[];
  /** The HTTP body, where that is not the bare envelope. */
  readonly payload?: Uint8Array;
  /** The whole envelope, from this request's `soapHeaders` and `soapBody`. */
  envelope(): string;
}

/** A step between the client and `fetch`. */
export interface SoapPlugin {
  /** Lower runs first; equal ones run as listed. Default: 0. `retry` is -100, `sign` 100, `mtom` 200, `log` 300. */
  readonly order?: number;
  /** Asks for `base64Binary` values as XOP attachments rather than as text. */
  readonly xop?: boolean;
  /** Handles a request, usually by calling `next`. */
  send(request: SoapRequest, next: (request: SoapRequest) => Promise<Response>): Promise<Response>;
}

/** The second argument of an implementation's method. */
export interface SoapContext<InputHeaders = unknown, OutputHeaders = unknown> {
  /** The HTTP request, whose body has been read. */
  readonly request: Request;
  /** The request's SOAP headers. */
  readonly soapHeaders: SoapHeaders<InputHeaders>;
  /** The request's MIME parts. */
  readonly attachments: SoapAttachment[];
  /** Fill this to send SOAP headers with the result. */
  readonly replyHeaders: SoapHeaders<OutputHeaders>;
  /** The operation's name. A handler always gives it; only a test double may leave it out. */
  readonly operation?: string;
  /** What the guards have checked: the `username` of a login, and the `certificate` of a signature, in PEM. */
  readonly caller?: { readonly username?: string; readonly certificate?: string } | undefined;
}

/** The methods that serve a client's operations, each from input to result. */
export type SoapService<Client> = {
  [Name in keyof Client]: Client[Name] extends SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults>
    ? (
      input: [Input] extends [void] ? void : Exclude<Input, void>,
      context: SoapContext<In, Out>,
    ) => Output | Promise<Output>
    : never;
};

/** The options of `createHandler`. */
export interface SoapHandlerOptions<Port = string> extends SoapCodecOptions<Port> {
  /** The WSDL to serve at `?wsdl`: that of the add-on `wsdl`, with all its imports, or the text of a single file. */
  wsdl?: string | undefined;
  /** The public URL to write into that WSDL, or one for each port by its name. Default: the request's. */
  address?: string | URL | Record<string, string | URL> | undefined;
  /** Namespaces of the undeclared `mustUnderstand` headers that the implementation handles, or `true` for all. */
  understands?: string[] | true | undefined;
  /** Hears of each error that became an anonymous Server fault. Default: `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}
