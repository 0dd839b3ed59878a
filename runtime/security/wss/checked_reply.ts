// Holds a reply until its signature has been checked, and hands the client the very nodes that were.
import type { SoapAttachment, SoapClientOptions, SoapPlugin, SoapRequest } from "../../api.ts";
import { BodyDecoder } from "../../bytes/body_decoder.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { partAt } from "../../bytes/multipart.ts";
import { factsOf } from "../../codec/tag_facts.ts";
import { HttpError, SoapError, SoapFault } from "../../errors.ts";
import { readWhole, withBody } from "../../http/body.ts";
import { contextOf, PARSED_REPLY } from "../../http/call_context.ts";
import { limitsOf } from "../../limits.ts";
import type { ParsedMessage } from "../../soap/message_reader.ts";
import { isSoap, mediaType } from "../../soap/versions.ts";
import type { Field } from "../../tables.ts";
import { elementAt, type ElementNode, isNode, NodeBuilder, nodesIn, replayNode, trimmedText } from "../../xml/nodes.ts";
import { XmlReader } from "../../xml/reader.ts";
import { asciiXml } from "../../xml/text.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { distrust, SignatureError } from "../xmldsig/distrust.ts";
import { IndexedDocument } from "../xmldsig/transforms.ts";

/** A reply as a tree. Of its Envelope, only `header` and `body` are read, as a check leaves them. */
export interface SignedReply {
  index: IndexedDocument;
  header: ElementNode | undefined;
  body: ElementNode;
  declaredHeaders: Field[];
}

/**
 * Throws a `SignatureError` for a reply that is not to be trusted. Of any other, it takes out what must not be read, and
 * gives the elements that are signed.
 */
export type ReplyCheck = (reply: SignedReply) => Promise<Set<ElementNode>>;

/** Whether an element is SOAP's of that name. */
export function isSection({ tag }: ElementNode, local: string): boolean {
  return tag.local === local && isSoap(tag);
}

/**
 * Takes out of the signed elements those that a transform left unsigned. What is signed must also not get its value, by
 * `href="#a"`, from an `id="a"` that anybody could have added.
 */
export function keepSigned({ index }: SignedReply, signed: Set<ElementNode>): void {
  const valueOf = ({ tag, values }: ElementNode, kind: "id" | "reference"): string | undefined => {
    const at = factsOf(tag, values)[kind];
    return at === undefined ? undefined : values[at]!.trim().replace(/^#/, "");
  };
  const unsigned = index.nodes.filter((node) => !signed.has(node));
  const unsignedIds = new Set(unsigned.map((node) => valueOf(node, "id")));
  unsignedIds.delete(undefined);
  for (const node of signed) {
    if (unsignedIds.has(valueOf(node, "id"))) distrust("The reply repeats an id");
    if (unsignedIds.has(valueOf(node, "reference"))) distrust("The reply refers to an element that is not signed");
  }
  for (const parent of new Set(unsigned.map((node) => node.parent!))) {
    if (signed.has(parent)) parent.content = parent.content.filter((item) => !isNode(item) || signed.has(item));
  }
}

/** Whether an element's attributes or text hold a `cid:` URL that names one of the MIME parts. */
function pointsToAttachment(node: ElementNode, attachments: SoapAttachment[]): boolean {
  return [...node.values, trimmedText(node)].some((value) => {
    const urls = value.match(/cid:\S+/gi);
    // An id may hold white space, so the whole value is tried too.
    return !!urls && [value, ...urls].some((url) => partAt(attachments, url));
  });
}

/**
 * A signature covers the bytes of an included part, but not its Content-ID. Anybody can therefore give signed text the
 * id that a signed pointer names, and so a pointer never counts as covering a part.
 */
function checkAttachments(attachments: SoapAttachment[], builder: NodeBuilder, signed: Set<ElementNode>): void {
  if (!attachments.length) return;
  for (const part of attachments) {
    const holders = builder.included.get(part)?.holders ?? [];
    if (!holders.some((holder) => signed.has(holder))) distrust("The reply has an attachment that is not signed");
  }
  for (const node of signed) {
    if (pointsToAttachment(node, attachments)) distrust("The reply refers to an attachment that is not signed");
  }
}

function onlySection(envelope: ElementNode, local: string): ElementNode | undefined {
  const [section, other] = nodesIn(envelope).filter(({ tag }) => tag.local === local);
  return other ? distrust(`The reply has more than one ${local}`) : section;
}

/** The envelope of a reply that passes the check, and its MIME parts. */
async function checkedEnvelope(
  bytes: Uint8Array,
  contentType: string,
  request: SoapRequest,
  check: ReplyCheck,
): Promise<[ElementNode, SoapAttachment[]]> {
  const { options = {}, operation } = contextOf(request) ?? {};
  const limits = limitsOf(options.limits);
  const attachments: SoapAttachment[] = [];
  const builder = new NodeBuilder(attachments, limits);
  const decoding = { contentType, charset: options.charset, attachments, warn(): void {} };
  new BodyDecoder(new XmlReader(builder, limits), decoding).write(bytes, true);

  const envelope = elementAt(builder.document);
  if (!isSection(envelope, "Envelope")) distrust("The reply is not an Envelope");
  const header = onlySection(envelope, "Header");
  const body = onlySection(envelope, "Body") ?? distrust("The reply has no Body");
  if (!isSection(body, "Body")) distrust("The reply has no Body");
  const index = new IndexedDocument(builder.document, "reply");
  const signed = await check({ index, header, body, declaredHeaders: operation?.output?.headers ?? [] });
  checkAttachments(attachments, builder, signed);
  envelope.content = header ? [header, body] : [body];
  return [envelope, attachments];
}

function withParsed(response: Response, parsed: ParsedMessage): Response {
  return Object.defineProperty(response, PARSED_REPLY, { value: parsed });
}

/** The envelope's text, which is written only if a plugin further out asks for it. */
function textOnDemand(envelope: ElementNode, { charset }: SoapClientOptions): ReadableStream<Uint8Array> {
  return new ReadableStream({
    pull(controller): void {
      const xml = canonicalize(envelope);
      // Should that plugin make a response of it, the client reads that with its `charset`.
      controller.enqueue(bytesOf(charset ? asciiXml(xml) : xml));
      controller.close();
    },
  }, { highWaterMark: 0 });
}

/** What becomes of a reply that could not be trusted. None of it reaches the caller as a value or a Fault. */
async function refused(failure: Error, response: Response, bytes: Uint8Array, request: SoapRequest): Promise<Response> {
  const context = contextOf(request);
  const outcome = await context?.read(withBody(response, bytes)).catch((error: unknown) => error);
  if (outcome instanceof SoapFault) {
    throw new SignatureError(`${failure.message}; it is a Fault, given as the \`cause\``, { cause: outcome });
  }
  // A one-way call has no result to forge.
  if (response.ok && context && !context.operation.output) return withBody(response, new Uint8Array());
  if (outcome instanceof HttpError) {
    if (response.ok) throw outcome;
    // It goes on, since it may be a redirect to follow, but no plugin further out gets its unchecked bytes.
    return withParsed(withBody(response, new Uint8Array()), () => {
      throw outcome;
    });
  }
  if (failure instanceof SignatureError) throw failure;
  throw new SignatureError(`The reply's signature cannot be checked: ${failure.message}`, { cause: failure });
}

/** A plugin that lets only those replies through that pass a check. It keeps nothing from one reply to the next. */
export function replyChecker(order: number, check: ReplyCheck): SoapPlugin {
  return {
    order,
    async send(request, next): Promise<Response> {
      const response = await next(request);
      const context = contextOf(request);
      const options = context?.options ?? {};
      const bytes = await readWhole(response, limitsOf(options.limits), request.signal).catch((error) => {
        if (response.ok && context && !context.operation.output) return new Uint8Array();
        throw error;
      });
      try {
        const [envelope, parts] = await checkedEnvelope(
          bytes,
          response.headers.get("content-type") ?? "",
          request,
          check,
        );
        const trusted = withBody(response, textOnDemand(envelope, options));
        trusted.headers.set("content-type", mediaType(request.version));
        return withParsed(trusted, (handler, attachments) => {
          for (const part of parts) attachments.push(part);
          replayNode(envelope, handler);
        });
      } catch (failure) {
        if (!(failure instanceof SoapError)) throw failure;
        return await refused(failure, response, bytes, request);
      }
    },
  };
}
