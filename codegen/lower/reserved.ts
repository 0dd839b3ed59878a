// Names that a generated type may not have. Generated names are a promise, so this list never changes. A new export
// of the entry must hold a `$`, which no XML name can, or come from a module of its own.
export const RESERVED: Set<string> = new Set(
  `abstract any arguments as asserts async await bigint boolean break case catch class const continue debugger declare
  default delete do else enum eval export extends false finally for function globalThis if implements import in infer
  instanceof interface intrinsic is keyof let never new null number object package private protected public readonly
  return static string super switch symbol this throw true try type typeof undefined unique unknown var void while with
  yield __proto__

  AggregateError Array ArrayBuffer ArrayLike AsyncGenerator AsyncIterable AsyncIterator Atomics BigInt BigInt64Array
  BigUint64Array Boolean DataView Date Error EvalError Float32Array Float64Array Function Generator Infinity Int16Array
  Int32Array Int8Array Intl Iterable Iterator JSON Map Math NaN Number Object Promise PromiseLike Proxy RangeError
  ReferenceError Reflect RegExp Set String Symbol SyntaxError TypeError URIError Uint16Array Uint32Array Uint8Array
  Uint8ClampedArray WeakMap WeakRef WeakSet

  Awaited Capitalize ConstructorParameters Exclude Extract InstanceType Lowercase NoInfer NonNullable Omit Parameters
  Partial Pick PropertyKey Readonly ReadonlyArray Record Required ReturnType Uppercase

  AbortController AbortSignal Blob BodyInit Buffer Cache Crypto CryptoKey CustomEvent DOMException Deno Document Element
  Event EventTarget File FormData Headers HeadersInit Location MessageEvent Navigator Node Performance ReadableStream
  Request RequestInit Response ResponseInit Storage TextDecoder TextEncoder TransformStream URL URLSearchParams
  WebSocket Window Worker WritableStream console crypto document exports fetch module process require self window

  addressing basicAuth bearerAuth cookieJar createClient createHandler log mtom retry sign timestamp usernameToken
  DecodeError EncodeError HttpError SoapAttachment SoapCallOptions SoapChoice SoapClient SoapClientOptions
  SoapCodecOptions SoapContext SoapError SoapFault SoapHandlerOptions SoapHeaders SoapImplementation SoapLimits
  SoapMethod SoapPlugin SoapPorts SoapRecord SoapReply SoapRequest SoapService XmlElement XmlValue`.split(/\s+/),
);
