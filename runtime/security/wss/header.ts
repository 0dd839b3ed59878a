// The Security header of a request, which several plugins share.
import type { SoapRequest } from "../../api.ts";
import { withEmptyBody } from "../../plugins/request.ts";
import { isForActor, isMandatory } from "../../soap/roles.ts";
import { envelopeNamespace } from "../../soap/versions.ts";
import { addQualified, readWithin, removeAttribute } from "../../xml/editing.ts";
import { elementAt, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { readEditable, writtenXml } from "../../xml/source.ts";
import { escapeXml } from "../../xml/text.ts";
import { isSecurity, WSSE } from "./names.ts";

/** The options that say which Security header is meant, and what time it is. */
export interface HeaderOptions {
  actor?: string | undefined;
  mustUnderstand?: boolean | undefined;
  now?: (() => Date) | undefined;
}

/** A request as a tree, which is read once, changed, and written once. */
export class SecuredRequest {
  readonly blocks: ElementNode[];
  readonly body: ElementNode;
  /** The Security header for the options' actor. It is made where the request has none. */
  readonly security: ElementNode;
  readonly #request: SoapRequest;
  readonly #hasBody: boolean;

  /** Without `hasBody`, the Body's content is neither read nor changed. */
  constructor(request: SoapRequest, { actor = "", mustUnderstand }: HeaderOptions, hasBody = false) {
    this.#request = request;
    this.#hasBody = hasBody;
    const envelope = elementAt(
      readEditable((hasBody ? request : withEmptyBody(request)).envelope(), request.attachments),
    );
    const sections = nodesIn(envelope);
    this.body = sections.pop()!;
    this.blocks = nodesIn(sections[0]);

    const soap = envelopeNamespace(request.version);
    let security = this.blocks.find((block) => isSecurity(block) && isForActor(block.tag, block.values, actor));
    if (!security) {
      const target = actor && ` s:${request.version === "1.2" ? "role" : "actor"}="${escapeXml(actor, true)}"`;
      const xml = `<wsse:Security xmlns:wsse="${WSSE}" xmlns:s="${soap}" s:mustUnderstand="1"${target}/>`;
      security = readWithin(envelope, xml);
      this.blocks.push(security);
    }
    if (mustUnderstand !== undefined && mustUnderstand !== isMandatory(security.tag, security.values)) {
      removeAttribute(security, `{${soap}}mustUnderstand`);
      if (mustUnderstand) addQualified(security, "s", soap, "mustUnderstand", "1");
    }
    this.security = security;
  }

  /** A copy of the request, with all that was changed. */
  written(): SoapRequest {
    const soapBody = this.#hasBody ? writtenXml(this.body) : this.#request.soapBody;
    return { ...this.#request, soapHeaders: this.blocks.map(writtenXml), soapBody };
  }
}

/** The time that the options give, in milliseconds. */
export function timeOf({ now }: HeaderOptions): number {
  const time = now ? now()?.getTime?.() : Date.now();
  if (Number.isFinite(time)) return time;
  throw new TypeError("`now` must give a valid Date");
}
