// A service in memory, for a WSDL that is known only at run time.
import type {
  SoapCallOptions,
  SoapClientOptions,
  SoapContext,
  SoapHandlerOptions,
  SoapMethod,
  SoapReply,
} from "../runtime/api.ts";
import { clientFor } from "../runtime/client.ts";
import type { $HandlerPlugin } from "../runtime/http/served.ts";
import { handlerFor } from "../runtime/server.ts";
import { compile } from "./compile.ts";
import type { Diagnostic } from "./diagnostics.ts";
import {
  findOperation,
  type OperationSample,
  type PortSummary,
  sampleOperation,
  summarizePorts,
} from "./explore/inspect.ts";
import { mockHandler } from "./explore/mock.ts";
import { networkFor } from "./io/network.ts";
import { sourceOptionsOf, type WithUrls } from "./locations.ts";
import type { SourceOptions, TypeMap } from "./options.ts";

/** The options of `loadService`. */
export interface LoadOptions extends SourceOptions {
  /** Other types for some of XML Schema's. `"json"` makes a string of all that JSON cannot hold. */
  map?: TypeMap | "json";
  /** Also check facets: enumeration, pattern, length, range and digits. Default: true. */
  validate?: boolean;
}

/** The methods of a loaded service's handler, by operation. Each may declare the input that it expects. */
export type LoadedMethods = Record<string, { method(input: unknown, context: SoapContext): unknown }["method"]>;

/** A loaded service's client: a method for each operation. */
export type LoadedClient = Record<string, SoapMethod<unknown, unknown>>;

/** The options of a loaded service's `createClient`. */
export interface LoadedClientOptions extends SoapClientOptions {
  /** Each wraps every call, the first outermost. One that answers for itself gives `{ body }`. */
  interceptors?:
    | ReadonlyArray<
      (
        call: LoadedCall,
        next: (call: LoadedCall) => Promise<SoapReply<unknown>>,
      ) => { body: unknown } | Promise<{ body: unknown }>
    >
    | undefined;
}

/** A call, as an interceptor of a loaded service's client gets it. */
export interface LoadedCall {
  /** The operation's name. */
  operation: string;
  /** The method's first argument. */
  input: unknown;
  /** The method's second argument. */
  options: SoapCallOptions;
  /** Whether the reply is streamed. */
  stream: boolean;
}

/** A call, as an interceptor of a loaded service's handler gets it. */
export interface LoadedRequest {
  /** The operation's name. */
  operation: string;
  /** The method's first argument. */
  input: unknown;
  /** The method's second argument. */
  context: SoapContext;
}

/** The options of a loaded service's `createHandler`. */
export interface LoadedHandlerOptions extends SoapHandlerOptions {
  /** Each wraps every method, the first outermost. */
  interceptors?:
    | ReadonlyArray<(call: LoadedRequest, next: (call: LoadedRequest) => Promise<unknown>) => unknown>
    | undefined;
  /** Guards, `decryptRequest`, `encryptReply` and `log`. */
  plugins?: readonly $HandlerPlugin[] | undefined;
}

/** A service held in memory, with no code generated. */
export interface LoadedService {
  /** The warnings and notes from reading it. */
  readonly diagnostics: Diagnostic[];
  /** Its ports and their operations. */
  inspect(): PortSummary[];
  /** One operation with a sample input and its envelope. Throws `RangeError` for an unknown name. */
  sample(operation: string, options?: { port?: string }): OperationSample;
  /** An untyped client, otherwise the same as a generated one. */
  createClient(options?: LoadedClientOptions): LoadedClient;
  /** An untyped handler, otherwise the same as a generated one. Only a test double may leave it out. */
  createHandler?(methods: LoadedMethods, options?: LoadedHandlerOptions): (request: Request) => Promise<Response>;
  /** A handler that checks requests, answers with samples, serves `?wsdl` and allows cross-origin calls. */
  createMock(): (request: Request) => Promise<Response>;
}

/** Reads a WSDL for use at run time. It takes options, or a path or a URL alone. Throws `WsdlError`. */
export async function loadService(source: string | URL | WithUrls<LoadOptions>): Promise<Required<LoadedService>> {
  const isLocation = typeof source === "string" || source instanceof URL;
  const options = sourceOptionsOf<LoadOptions>(isLocation ? { wsdl: source } : source);
  const diagnostics: Diagnostic[] = [];
  const validate = options.validate ?? true;
  const { tables, documents } = await compile({ ...options, validate, server: true }, { diagnostics });
  const { tls, fetch } = await networkFor(options);
  return {
    diagnostics,
    inspect: () => summarizePorts(tables),
    sample: (operation, { port } = {}) => sampleOperation(tables, ...findOperation(tables, operation, port)),
    createClient(clientOptions): LoadedClient {
      // What is no object goes on as it is, so that the client can say what is wrong with it.
      const isPlain = clientOptions === undefined ||
        (typeof clientOptions === "object" && !(clientOptions instanceof URL));
      return clientFor(tables.service, tls && isPlain ? { fetch, ...clientOptions } : clientOptions ?? {});
    },
    createHandler: (methods, handlerOptions) => handlerFor(tables.service, methods, handlerOptions),
    createMock: () => mockHandler(tables, documents),
  };
}
