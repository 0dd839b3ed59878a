import type { SoapAttachment, SoapClientOptions, SoapPlugin } from "../../api.ts";
import { BodyDecoder } from "../../bytes/body_decoder.ts";
import { type Bytes, bytesOf, hexOf } from "../../bytes/bytes.ts";
import { HttpError, SoapError, SoapFault } from "../../errors.ts";
import { readWhole, withBody } from "../../http/body.ts";
import { type CallContext, contextOf } from "../../http/call_context.ts";
import { limitsOf } from "../../limits.ts";
import { PLUGIN_ORDER } from "../../plugins/order.ts";
import { serialize } from "../xmldsig/canonical.ts";
import { publicKeyOf } from "../keys/certificate.ts";
import { checkSignature, distrust, SignatureError } from "./check_envelope.ts";
import { NodeBuilder } from "../xmldsig/nodes.ts";
import { missingPem, readPem } from "../keys/pem.ts";
import { mediaType } from "../../soap/versions.ts";
import { XmlReader } from "../../xml/reader.ts";

/** The identifier of RSA, which comes right after the lengths at the start of a public key. */
const RSA_ENCRYPTION_OID = "2a864886f70d010101";
const KEY_HEAD_BYTES = 24;

/** The public keys of all the certificates in some PEM texts. */
function trustedKeys(certificate: string | readonly string[]): Bytes[] {
  const texts = [certificate].flat();
  const blocksOfTexts = texts.map((pem) => String(pem).match(/-----BEGIN CERTIFICATE[^]*?-----END/g) ?? []);
  if (!texts.length || blocksOfTexts.some((blocks) => !blocks.length)) throw missingPem("CERTIFICATE");
  const keys = blocksOfTexts.flat().map((block) => publicKeyOf(readPem(block, "CERTIFICATE")[1]));
  if (keys.every((key) => hexOf(key.subarray(0, KEY_HEAD_BYTES)).includes(RSA_ENCRYPTION_OID))) return keys;
  throw new TypeError("The certificate's key is not an RSA key");
}

/** The envelope of a reply whose signature holds. It is written anew from what was checked, so nothing else is read. */
async function trustedXml(
  bytes: Uint8Array,
  contentType: string,
  options: SoapClientOptions,
  keys: Bytes[],
): Promise<string> {
  const limits = limitsOf(options.limits);
  const attachments: SoapAttachment[] = [];
  const builder = new NodeBuilder(attachments, limits);
  new BodyDecoder(new XmlReader(builder, limits), {
    contentType,
    charset: options.charset,
    attachments,
    warn(): void {},
  })
    .write(bytes, true);
  await checkSignature(builder.root, keys);
  if (builder.included.size < attachments.length) distrust("The reply has an attachment that is not signed");
  return serialize(builder.root);
}

/**
 * The error for a reply that could not be trusted. There is none for a failing status with no Fault, which gives
 * no value: it goes on to be followed as a redirect, or to be an `HttpError`.
 */
async function refusalOf(
  failure: Error,
  response: Response,
  context: CallContext | undefined,
): Promise<Error | undefined> {
  const outcome = await context?.read(response).catch((error: unknown) => error);
  if (outcome instanceof HttpError) return response.ok ? outcome : undefined;
  if (outcome instanceof SoapFault) {
    return new SignatureError(`${failure.message}; it is a Fault, given as the \`cause\``, { cause: outcome });
  }
  if (failure instanceof SignatureError) return failure;
  return new SignatureError(`The reply's signature cannot be checked: ${failure.message}`, { cause: failure });
}

/**
 * Refuses each reply whose Body is not signed by one of the given certificates, or whose Timestamp is out of date. It
 * holds all of a reply, a stream too, until that is known.
 */
export function verifyReply(options: {
  /** PEM. Each certificate in it is trusted as it is: no chain is followed, and its dates are not looked at. */
  certificate: string | readonly string[];
}): SoapPlugin {
  const keys = trustedKeys(options.certificate);
  return {
    order: PLUGIN_ORDER.verifyReply,
    async send(request, next): Promise<Response> {
      const response = await next(request);
      const context = contextOf(request);
      const reading = context?.options ?? {};
      // A one-way call has no result to forge.
      const isAccepted = response.ok && !!context && !context.operation.output;
      const bytes = await readWhole(response, limitsOf(reading.limits), request.signal).catch((error) => {
        if (isAccepted) return new Uint8Array();
        throw error;
      });
      try {
        const xml = await trustedXml(bytes, response.headers.get("content-type") ?? "", reading, keys);
        // The client reads with its `charset`, whatever the Content-Type says.
        const ascii = (character: string): string => `&#${character.codePointAt(0)};`;
        const trusted = withBody(response, bytesOf(reading.charset ? xml.replace(/\P{ASCII}/gu, ascii) : xml));
        trusted.headers.set("content-type", mediaType(request.version));
        return trusted;
      } catch (failure) {
        if (!(failure instanceof SoapError)) throw failure;
        const refusal = await refusalOf(failure, withBody(response, bytes), context);
        if (!refusal) return withBody(response, bytes);
        if (isAccepted && !(refusal.cause instanceof SoapFault)) return withBody(response, new Uint8Array());
        throw refusal;
      }
    },
  };
}
