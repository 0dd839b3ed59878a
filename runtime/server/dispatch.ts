// Reads a request to a handler in one pass. The Body's first element names the operation, whose decoder reads on.
import type { SoapAttachment } from "../api.ts";
import { parameter } from "../bytes/multipart.ts";
import { type Recorded, recordedChildren } from "../codec/archive.ts";
import { isNoRoot } from "../codec/tag_facts.ts";
import { SoapFault } from "../errors.ts";
import { refuse } from "../limits.ts";
import { addTo, memo, preferring } from "../objects.ts";
import type { HeaderFields } from "../soap/message.ts";
import { type Contents, MessageReader } from "../soap/message_reader.ts";
import { isForReceiver } from "../soap/roles.ts";
import { isSoap } from "../soap/versions.ts";
import type { Message, Operation } from "../tables.ts";
import type { Tag, XmlHandler, XmlName } from "../xml/events.ts";
import { SOAP12 } from "../xml/names.ts";
import { addressingOf } from "./addressing.ts";
import type { ServedExchange, ServedRequest } from "../http/served.ts";
import { checkUnderstood } from "./header_blocks.ts";

/** A handler's default for `limits.keptElements`: a quarter of a client's, as with the limit on bytes. */
const KEPT_ELEMENTS = 4_194_304;

/** A request that has been read. */
export type RequestContents = Contents & { attachments: SoapAttachment[] };

/** A port's operations, by what their requests start with. */
interface PortRoutes {
  all: Operation[];
  /** By the local name of the Body's first element; `undefined` for an empty Body. */
  byName: Map<string | undefined, Operation[]>;
  takingAnything: Operation[];
  /** Stands for the request until its operation is known. The port's learned tags are kept under it. */
  unknown: Message;
}

const routesOfPort = /* @__PURE__ */ memo((all: Operation[]): PortRoutes => {
  const routes: PortRoutes = { all, byName: new Map(), takingAnything: [], unknown: { parts: [], empty: true } };
  for (const operation of all) {
    const [part] = operation.input.parts;
    if (part?.any) routes.takingAnything.push(operation);
    else addTo(routes.byName, part?.local ?? part?.name, operation);
  }
  return routes;
});

/** The action that a request's HTTP headers name. */
function httpAction(headers: HeaderFields): string {
  const contentType = headers.get("content-type") ?? "";
  const rootType = parameter(contentType, "start-info")?.replaceAll('\\"', '"') ?? "";
  return parameter(contentType, "action") ?? parameter(rootType, "action") ??
    headers.get("soapaction")?.replaceAll('"', "") ?? "";
}

function hasAction({ action, addressingAction }: Operation, wanted: string): boolean {
  return action === wanted || addressingAction === wanted;
}

/** The operations that a request fits best. There are several only where they are overloaded. */
function operationsFor(routes: PortRoutes, first: XmlName | undefined, exchange: ServedExchange): Operation[] {
  const possible = routes.byName.get(first?.local) ?? (first ? routes.takingAnything : []);
  if (possible.length < 2) return possible;
  const { isSigned, signedAction, addressing, http } = exchange;
  const action = isSigned ? signedAction : addressing?.action || httpAction(http.headers);
  const takesNamespace = ({ input: { parts: [part] } }: Operation): boolean => (part?.ns ?? "") === first?.ns;
  const isNamed = (operation: Operation): boolean => action !== undefined && hasAction(operation, action);
  const best = preferring(possible, [takesNamespace, isNamed]);
  if (best.every(isNamed) || best.every((each) => each.action === best[0]!.action)) return best;
  const actions = best.map((each) => `"${each.action}"`).join(", ");
  return refuse(`the ${isSigned ? "signed " : ""}action must be one of ${actions}`);
}

/** Takes the Body's content until an element names the operation, and then hands over to that operation's decoder. */
class RequestReader implements XmlHandler {
  /** The operations that fit the first element. */
  candidates: Operation[] | undefined;
  readonly #routes: PortRoutes;
  readonly #exchange: ServedExchange;
  readonly #reader: MessageReader;
  readonly #choice: number;

  /** `choice` says which of several overloaded operations to read the request as. */
  constructor(routes: PortRoutes, { headers, exchange }: ServedRequest, choice: number) {
    const { strict, onWarning, limits: given } = exchange.options;
    const limits = { ...given, keptElements: given?.keptElements ?? KEPT_ELEMENTS };
    this.#routes = routes;
    this.#exchange = exchange;
    this.#choice = choice;
    const options = { strict, onWarning, limits, isOwnHeader: isForReceiver };
    this.#reader = new MessageReader(routes.unknown, headers.get("content-type") ?? "", options);
    this.#reader.envelope.content = this;
  }

  read(bytes: Uint8Array, { parsed }: ServedRequest): RequestContents {
    const reader = this.#reader;
    try {
      reader.write(bytes, true, parsed);
    } catch (error) {
      this.#noteVersion();
      throw error;
    }
    const { fault } = reader.envelope;
    if (!this.candidates) this.#dispatch(fault?.tag);
    if (fault) refuse("a request cannot hold a Fault");
    // A Header that wrongly follows the Body is seen only now.
    checkUnderstood(this.#blocks(), [this.#exchange.operation!], this.#exchange);
    const { body, soapHeaders } = reader.contents();
    return { body, soapHeaders, fault, attachments: reader.state.attachments };
  }

  open(tag: Tag, values: string[]): void {
    const { envelope, state: { archive } } = this.#reader;
    // An encoded request may start with the elements that the call refers to.
    if (archive.current || isNoRoot(tag, values)) return void archive.open(tag, values);
    this.#dispatch(tag);
    envelope.content.open(tag, values);
  }

  text(text: string): void {
    const { archive } = this.#reader.state;
    if (archive.current) archive.text(text);
    else if (text.trim()) this.#reader.warn("text in the Body is skipped");
  }

  close(): void {
    this.#reader.state.archive.close();
  }

  /** The header blocks that are meant for this node. */
  #blocks(): Recorded[] {
    return recordedChildren(this.#reader.envelope.header).filter(({ tag, values }) => isForReceiver(tag, values));
  }

  #noteVersion(): void {
    const { root } = this.#reader.envelope;
    if (root?.local !== "Envelope") return;
    if (!isSoap(root)) {
      throw new SoapFault({ code: "VersionMismatch", reason: "The envelope is neither SOAP 1.1 nor SOAP 1.2" });
    }
    this.#exchange.version = root.ns === SOAP12 ? "1.2" : "1.1";
  }

  #dispatch(first: XmlName | undefined): void {
    const exchange = this.#exchange;
    const blocks = this.#blocks();
    this.#noteVersion();
    exchange.addressing = addressingOf(blocks, (elements) => this.#reader.keep(elements));
    // SOAP has the headers checked before anything is made of the Body, which they may change the meaning of.
    checkUnderstood(blocks, this.#routes.all, exchange);
    this.candidates = operationsFor(this.#routes, first, exchange);
    const operation = this.candidates[this.#choice] ??
      refuse(`no operation takes ${first?.expanded ?? "an empty Body"}`);
    exchange.operation = operation;
    this.#checkSignedAction(operation);
    checkUnderstood(blocks, [operation], exchange);
    this.#reader.expect(operation.input);
  }

  #checkSignedAction(operation: Operation): void {
    const { signedAction } = this.#exchange;
    if (signedAction === undefined || hasAction(operation, signedAction)) return;
    const isAnothers = this.#routes.all.some((other) => hasAction(other, signedAction));
    if (isAnothers) refuse("the signed Action is that of another operation");
  }
}

/** Reads a request. Its exchange learns the version and the operation on the way, even where the reading then fails. */
export function readRequest(request: ServedRequest, bytes: Uint8Array, operations: Operation[]): RequestContents {
  let failure: unknown;
  // Overloaded operations differ only in their parts, so the request is read as each in turn.
  for (let choice = 0;; choice++) {
    const reader = new RequestReader(routesOfPort(operations), request, choice);
    try {
      return reader.read(bytes, request);
    } catch (error) {
      failure ??= error;
      if (!reader.candidates?.[choice + 1]) throw failure;
    }
  }
}
