// What the built-in plugins know of a call beyond its request. It is no part of the API.
import type { SoapClientOptions, SoapReply, SoapRequest } from "../api.ts";
import type { Operation } from "../tables.ts";

/** One call in progress. */
export interface CallContext {
  readonly operation: Operation;
  /** What the reply is read with. A released plugin that writes the reply anew sets its `charset`. */
  options: SoapClientOptions;
  /** The caller takes the records as they arrive, so the reply must not be held without need. */
  readonly isStream: boolean;
  /** Reads a response as this call's, but whole and without warnings. */
  read(response: Response): Promise<SoapReply<unknown>>;
}

/** The key of a request's context. The plugin may be from another generated folder. */
export const CALL_CONTEXT: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.call");

/** A request's context. One that a program has made for itself has none. */
export function contextOf(request: SoapRequest): CallContext | undefined {
  return (request as unknown as Record<symbol, CallContext>)[CALL_CONTEXT];
}

/** The key of a response's `ParsedMessage`. Where it has one, the client reads that and not the body. */
export const PARSED_REPLY: symbol = /* @__PURE__ */ Symbol.for("wsdl2ts.parsed");
