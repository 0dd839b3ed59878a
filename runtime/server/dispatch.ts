// Tells which operation a request to a handler is for, and reads it.
import type { SoapAttachment, SoapHandlerOptions, SoapLimits, SoapRequest } from "../api.ts";
import { BodyDecoder } from "../bytes/body_decoder.ts";
import { parameter } from "../bytes/multipart.ts";
import { recordedChildren } from "../codec/archive.ts";
import { isNoRoot } from "../codec/tag_facts.ts";
import { leniencyFor } from "../soap/markup_departures.ts";
import { DecodeError, SoapFault } from "../errors.ts";
import { bound, limitsOf, refuse } from "../limits.ts";
import { preferring } from "../objects.ts";
import { IN_BLOCK, IN_ENVELOPE, IN_SECTION } from "../soap/envelope_reader.ts";
import { type Contents, MessageReader } from "../soap/message_reader.ts";
import { isForReceiver } from "../soap/roles.ts";
import { isSoap } from "../soap/versions.ts";
import type { Operation } from "../tables.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import { SOAP12 } from "../xml/names.ts";
import { XmlReader } from "../xml/reader.ts";
import { addressingOf, type Answered, blockForReceiver, type HeaderBlock, notUnderstood } from "./header_blocks.ts";
import { readRequestBody } from "./request_body.ts";

/** What is known of a request so far; a fault is written to match. */
export interface Exchange extends Answered {
  status?: number;
  /** The request is MTOM, and so is the reply. */
  isMtom?: boolean;
}

/** What the start of a request tells. */
interface Opening {
  /** The element that names the operation. */
  first: XmlName | undefined;
  /** The header blocks that are meant for this node. */
  blocks: HeaderBlock[];
}

/** The start of a request is read in pieces of this size, since little of the Body is needed. */
const OPENING_STEP = 1024;

function versionOf(name: XmlName): SoapRequest["version"] {
  const { local, ns } = name;
  if (local !== "Envelope") refuse(`expected Envelope, got ${local}`);
  if (isSoap(name)) return ns === SOAP12 ? "1.2" : "1.1";
  throw new SoapFault({ code: "VersionMismatch", reason: "The envelope is neither SOAP 1.1 nor SOAP 1.2" });
}

/** Reads a message as far as the first element of its Body. */
export function readOpening(bytes: Uint8Array, contentType: string, limits: SoapLimits, exchange: Exchange): Opening {
  const opening: Opening = { first: undefined, blocks: [] };
  let block: HeaderBlock | undefined;
  const path: Tag[] = [];
  const handler: XmlHandler = {
    open(tag, values): void {
      if (!path.length) exchange.version = versionOf(tag);
      const isInBody = path.length === IN_SECTION && path[1]!.local === "Body";
      if (isInBody && !isNoRoot(tag, values)) opening.first ??= tag;
      if (path.length === IN_ENVELOPE && tag.local === "Body") exchange.addressing = addressingOf(opening.blocks);
      if (path.length === IN_SECTION) {
        block = path[1]!.local === "Header" ? blockForReceiver(tag, values) : undefined;
        if (block) opening.blocks.push(block);
        bound(limits, "keptElements", opening.blocks.length);
      }
      path.push(tag);
    },
    text(text): void {
      if (block && path.length === IN_BLOCK) block.text += text;
    },
    close(): void {
      path.pop();
    },
  };
  // Departures are left for the reading of the whole request to report.
  const warn = (): void => {};
  const body = new BodyDecoder(new XmlReader(handler, limits, leniencyFor(warn)), {
    contentType,
    attachments: [],
    warn,
  });
  for (let at = 0; !opening.first && at <= bytes.length; at += OPENING_STEP) {
    body.write(bytes.subarray(at, at + OPENING_STEP), at + OPENING_STEP > bytes.length);
  }
  return opening;
}

/** The action that a request's HTTP headers name. */
function httpAction(headers: Headers): string {
  const contentType = headers.get("content-type") ?? "";
  const rootType = parameter(contentType, "start-info")?.replaceAll('\\"', '"') ?? "";
  return parameter(contentType, "action") ?? parameter(rootType, "action") ??
    headers.get("soapaction")?.replaceAll('"', "") ?? "";
}

/** The operations that a request fits best. There are several only where they are overloaded. */
function operationsFor(operations: Operation[], first: XmlName | undefined, action: string): Operation[] {
  const takesAnything = ({ input: { parts: [part] } }: Operation): boolean => !!part?.any;
  const takesName = ({ input: { parts: [part] } }: Operation): boolean => (part?.local ?? part?.name) === first?.local;
  const takesNamespace = ({ input: { parts: [part] } }: Operation): boolean => (part?.ns ?? "") === first?.ns;
  const hasAction = (operation: Operation): boolean => [operation.action, operation.addressingAction].includes(action);

  const possible = operations.filter((operation) => takesAnything(operation) ? first : takesName(operation));
  const best = preferring(possible, [(operation) => !takesAnything(operation), takesNamespace, hasAction]);
  if (best.every(hasAction) || best.every((each) => each.action === best[0]!.action)) return best;
  return refuse(`the action must be one of ${best.map((each) => `"${each.action}"`).join(", ")}`);
}

/** Reads a request. `exchange` learns its version and operation on the way, even where it then fails. */
export async function readRequest(
  request: Request,
  operations: Operation[],
  options: SoapHandlerOptions,
  exchange: Exchange,
): Promise<Contents & { attachments: SoapAttachment[] }> {
  const limits = limitsOf(options.limits);
  const contentType = request.headers.get("content-type") ?? "";
  const bytes = await readRequestBody(request, limits, exchange);
  const { first, blocks } = readOpening(bytes, contentType, limits, exchange);
  // SOAP has the headers checked before anything is made of the Body, which they may change the meaning of.
  const checkHeaders = (declaring: Operation[], checked = blocks): void => {
    exchange.notUnderstood = notUnderstood(checked, declaring, options.understands ?? []);
    const [block] = exchange.notUnderstood;
    if (block) throw new SoapFault({ code: "MustUnderstand", reason: `Header ${block.expanded} is not understood` });
  };
  checkHeaders(operations);
  let failure: unknown;
  // Overloaded operations differ only in their parts.
  for (
    const operation of operationsFor(operations, first, exchange.addressing?.action || httpAction(request.headers))
  ) {
    exchange.operation = operation;
    try {
      checkHeaders([operation]);
      const reader = new MessageReader(operation.input, contentType, { ...options, isOwnHeader: isForReceiver });
      reader.write(bytes, true);
      // A Header that wrongly follows the Body is seen only now.
      const all = recordedChildren(reader.envelope.header).flatMap(({ tag, values }) =>
        blockForReceiver(tag, values) ?? []
      );
      checkHeaders([operation], all);
      return { ...reader.contents(), attachments: reader.state.attachments };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure ?? new DecodeError(`no operation takes ${first?.expanded ?? "an empty Body"}`);
}
