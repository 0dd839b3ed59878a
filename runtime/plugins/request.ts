// What plugins share for looking into a request and changing it.
import type { SoapRequest } from "../api.ts";
import { limitsOf } from "../limits.ts";
import type { XmlHandler } from "../xml/events.ts";
import type { Scope } from "../xml/names.ts";
import { XmlReader } from "../xml/reader.ts";

/** The start tag of a header block or of the Body. */
export interface Block {
  ns: string;
  local: string;
  scope: Scope | undefined;
  /** Attribute values by `"{namespace}local"`. */
  attributes: Map<string, string>;
}

/** A copy of the request with one HTTP header set. */
export function withHeader(request: SoapRequest, name: string, value: string): SoapRequest {
  const headers = new Headers(request.headers);
  headers.set(name, value);
  return { ...request, headers };
}

/** Reads XML that this client wrote, and to which no limit applies. */
export function readOwn(xml: string, handler: XmlHandler): void {
  new XmlReader(handler, limitsOf({ depth: Infinity, attributes: Infinity })).write(xml, true);
}

/** The start tags of the header blocks, in their order, and last that of the Body. */
export function blocksOf(request: SoapRequest): Block[] {
  const blocks: Block[] = [];
  const soapBody = `${request.soapBody.slice(0, request.soapBody.indexOf(">"))}/>`;
  let depth = 0;
  readOwn({ ...request, soapBody }.envelope(), {
    open({ ns, local, scope, attributes }, values): void {
      if (++depth !== 3 && (depth !== 2 || local !== "Body")) return;
      const entries = values.map((value, i) => [`{${attributes[i]!.ns}}${attributes[i]!.local}`, value] as const);
      blocks.push({ ns, local, scope, attributes: new Map(entries) });
    },
    text(): void {},
    close: () => void depth--,
  });
  return blocks;
}
