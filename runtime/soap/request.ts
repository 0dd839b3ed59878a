// Reads a request to a handler, and tells which operation it is for.
import type { SoapAttachment, SoapCodecOptions, SoapLimits, SoapRequest } from "../api.ts";
import { concat } from "../bytes.ts";
import { DecodeError, SoapFault } from "../errors.ts";
import { bound, limitsOf, refuse } from "../limits.ts";
import type { Operation } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";
import { expandedName, SOAP11, SOAP12, SOAP_ENCODING } from "../xml/names.ts";
import { BodyReader } from "./body_reader.ts";
import { type Contents, MessageReader } from "./message_reader.ts";
import { parameter } from "./multipart.ts";

/** What is known of a request so far; a fault is written to match. */
export interface Exchange {
  version: SoapRequest["version"];
  operation?: Operation;
  status?: number;
}

async function readBody(request: Request, limits: SoapLimits, exchange: Exchange): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const source = request.body?.getReader();
  let size = 0;
  for (let chunk; (chunk = (await source?.read().catch(() => refuse("the request is cut off")))?.value);) {
    if ((size += chunk.length) > limits.requestBytes) {
      exchange.status = 413;
      source!.cancel().catch(() => {});
      bound(limits, "requestBytes", size);
    }
    chunks.push(chunk);
  }
  return concat(chunks);
}

/** Reads as far as the element that names the operation. Also gives the WS-Addressing action, if there is one. */
function peek(
  bytes: Uint8Array,
  contentType: string,
  limits: SoapLimits,
  exchange: Exchange,
): [XmlName | undefined, string] {
  let depth = 0;
  let inBody = false;
  let inAction = false;
  let action = "";
  let first: XmlName | undefined;
  const reader = new BodyReader(
    contentType,
    {
      open(tag, values): void {
        if (++depth === 1 && tag.local === "Envelope") {
          if (tag.ns !== SOAP11 && tag.ns !== SOAP12) {
            throw new SoapFault({ code: "VersionMismatch", reason: "The envelope is neither SOAP 1.1 nor SOAP 1.2" });
          }
          exchange.version = tag.ns === SOAP12 ? "1.2" : "1.1";
        } else if (depth === 1) refuse(`expected Envelope, got ${tag.local}`);
        else if (depth === 2) inBody = tag.local === "Body";
        else if (depth === 3 && !inBody) inAction = tag.local === "Action" && tag.ns.endsWith("/addressing");
        else if (depth === 3) {
          const onlyReferredTo = values.some((value, i) => value === "0" && tag.attributes[i]!.ns === SOAP_ENCODING);
          if (!onlyReferredTo) first ??= { ...tag };
        }
      },
      text: (text) => void (action += inAction ? text : ""),
      close(): void {
        depth--;
        inAction = false;
      },
    },
    limits,
    [],
  );
  for (let at = 0; !first && at <= bytes.length; at += 1024) {
    reader.write(bytes.subarray(at, at + 1024), at + 1024 > bytes.length);
  }
  return [first, action.trim()];
}

/** The operations that a request fits best. There are several only where they are overloaded. */
function candidates(operations: Operation[], first: XmlName | undefined, action: string): Operation[] {
  const scores = operations.map(({ input: { parts: [part] }, action: plain, addressingAction }) => {
    if (part?.any ? !first : (part?.local ?? part?.name) !== first?.local) return -1;
    return 4 * +!part?.any + 2 * +((part?.ns ?? "") === first?.ns) + +(action === plain || action === addressingAction);
  });
  const top = scores.reduce((a, b) => Math.max(a, b), 0);
  const best = operations.filter((_, i) => scores[i] === top);
  if (top % 2 || best.every((each) => each.action === best[0]!.action)) return best;
  return refuse(`the action must be one of ${best.map((each) => `"${each.action}"`).join(", ")}`);
}

/** Reads a request. `exchange` learns its version and operation on the way, even where it then fails. */
export async function readRequest(
  request: Request,
  operations: Operation[],
  options: SoapCodecOptions,
  exchange: Exchange,
): Promise<Contents & { attachments: SoapAttachment[] }> {
  const limits = limitsOf(options.limits);
  const contentType = request.headers.get("content-type") ?? "";
  const bytes = await readBody(request, limits, exchange);
  const [first, addressed] = peek(bytes, contentType, limits, exchange);
  const inner = parameter(contentType, "start-info")?.replaceAll('\\"', '"') ?? "";
  const action = addressed ||
    (parameter(contentType, "action") ?? parameter(inner, "action") ??
      request.headers.get("soapaction")?.replaceAll('"', "") ?? "");
  let failure: unknown;
  // Overloaded operations differ only in their parts.
  for (exchange.operation of candidates(operations, first, action)) {
    try {
      const reader = new MessageReader(exchange.operation.input, contentType, options);
      reader.write(bytes, true);
      return { ...reader.contents(), attachments: reader.state.attachments };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure ??
    new DecodeError(`no operation takes ${first ? expandedName(first.ns, first.local) : "an empty Body"}`);
}
