// What a plugin in the released shape knows of a call beyond its request.
import type { SoapRequest } from "../api.ts";
import { CALL_CONTEXT, type ReleasedCall } from "./released_plugins.ts";

export { PARSED_REPLY } from "./released_plugins.ts";

/** A request's context. One that a program has made for itself has none. */
export function contextOf(request: SoapRequest): (ReleasedCall & { operation: object }) | undefined {
  return Reflect.get(request, CALL_CONTEXT);
}
