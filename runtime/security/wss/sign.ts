import type { SoapPlugin } from "../../api.ts";
import { addressingNamespacesOf } from "../../plugins/addressing.ts";
import { withLoadedAttachments } from "../../plugins/attachments.ts";
import { PLUGIN_ORDER } from "../../plugins/order.ts";
import { addQualified, insertXml } from "../../xml/editing.ts";
import { ancestorsOf, attributeIn, type ElementNode, nodesFrom, nodesIn } from "../../xml/nodes.ts";
import { certifiedSignerOf, signerOf } from "../keys/signer.ts";
import { CANONICALIZATIONS, DS, EXCLUSIVE } from "../xmldsig/algorithms.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { algorithmXml, completeSignature, freshId, markupWith, type PlannedReference } from "../xmldsig/create.ts";
import { SecuredRequest, timeOf } from "./header.ts";
import { type IssuedToken, KEY_REFERENCES, readIssuedToken, referToCertificate } from "./key_references.ts";
import { isSecurity, isTimestamp, STR_TRANSFORM, WSSE, WSU, WSU_ID } from "./names.ts";
import { tokenFormOf } from "./token_transform.ts";
import { addTimestamp } from "./tokens.ts";

/** The header blocks with the Security header's tokens in its place, and last the Body. */
function signableIn({ blocks, security, body }: SecuredRequest): ElementNode[] {
  return [...blocks.flatMap((block) => block === security ? nodesIn(block) : [block]), body];
}

/** The elements of a name among the blocks, the tokens and the Body, or else within them. */
function partsNamed(name: string, signable: ElementNode[]): ElementNode[] {
  const isNamed = ({ tag }: ElementNode): boolean => tag.local === name;
  const outermost = signable.filter(isNamed);
  const found = outermost.length
    ? outermost
    : signable.filter((node) => !isSecurity(node)).flatMap((node) => nodesFrom(node)).filter(isNamed);
  if (found.length) return found;
  throw new TypeError(
    `\`parts\` names ${name}, which this request lacks; \`headers\` is for those that only some have`,
  );
}

function referenceToElement(node: ElementNode): PlannedReference {
  return {
    uri: `#${attributeIn(node, WSU_ID)}`,
    transforms: algorithmXml(markupWith("ds:"), "Transform", EXCLUSIVE),
    canonical: canonicalize(node, CANONICALIZATIONS.exclusive),
  };
}

/** An assertion cannot be given a `wsu:Id`, which would break its issuer's signature, so a reference to it gets one. */
function referenceToToken(assertion: ElementNode, token: IssuedToken): PlannedReference {
  const id = freshId();
  insertXml(assertion.parent!, token.reference(` xmlns:wsu="${WSU}" wsu:Id="${id}"`));
  const ds = markupWith("ds:");
  const method = algorithmXml(ds, "CanonicalizationMethod", EXCLUSIVE);
  const parameters = markupWith("wsse:")("TransformationParameters", method, ` xmlns:wsse="${WSSE}"`);
  return {
    uri: `#${id}`,
    transforms: algorithmXml(ds, "Transform", STR_TRANSFORM, parameters),
    canonical: canonicalize(assertion, tokenFormOf(CANONICALIZATIONS.exclusive)),
  };
}

function checkSignOptions({ keyReference = "token", parts, token, secret }: Parameters<typeof sign>[0]): void {
  if (!KEY_REFERENCES.includes(keyReference)) {
    throw new TypeError(`\`keyReference\` must be one of "${KEY_REFERENCES.join('", "')}"`);
  }
  if (parts !== undefined && !(Array.isArray(parts) && parts.length)) {
    throw new TypeError("`parts` must list at least one name");
  }
  if (secret && token === undefined) throw new TypeError("`secret` needs the `token` that it was issued with");
  if (token !== undefined && keyReference !== "token") {
    throw new TypeError("With `token`, the assertion names the key; leave out `keyReference`");
  }
}

/**
 * Signs a request in its Security header, with exclusive canonicalization. By default it covers the Body, the Timestamp
 * and any addressing headers. The reply's signature is for the add-on `verify` to check.
 */
export function sign(options: {
  /** An RSA key in PEM or DER, or a `CryptoKey` for RSASSA-PKCS1-v1_5. */
  privateKey?: string | Uint8Array | ArrayBuffer | Parameters<typeof crypto.subtle.sign>[1];
  /** In place of `privateKey`: gives the RSA signature of some bytes, which it hashes with `hash`. */
  signer?: (bytes: Uint8Array) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
  /** PEM or DER. Of a chain, the one that belongs to the key is used. With `token`, none is needed. */
  certificate?: string | Uint8Array | ArrayBuffer;
  /** An issued SAML assertion, which is sent unchanged and named as the key. */
  token?: string;
  /** In place of `privateKey`: the proof key of `token`, to sign by HMAC. Text is taken as base64. */
  secret?: string | Uint8Array | ArrayBuffer | Parameters<typeof crypto.subtle.sign>[1];
  /** Default: a `CryptoKey`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1" | "SHA-384" | "SHA-512";
  /** How the signature names the certificate. Default: `"token"`. That and `"certificate"` send it along. */
  keyReference?: "token" | "issuerSerial" | "subjectKeyIdentifier" | "thumbprint" | "certificate";
  /** The local names of exactly what is signed, such as `["Timestamp", "To"]`. Each must be in the request. */
  parts?: readonly string[];
  /** The local names of further header blocks or security tokens to sign, where a call has them. */
  headers?: readonly string[];
  /** Add a Timestamp where no other plugin has. Default: true. */
  timestamp?: boolean;
  /** Gives the time for that Timestamp. */
  now?: () => Date;
  /** Whom the Security header is for. Default: the service itself. */
  actor?: string;
  /** Whether the Security header says that it must be understood. Default: true. */
  mustUnderstand?: boolean;
}): SoapPlugin {
  checkSignOptions(options);
  const { keyReference = "token", parts, headers = [] } = options;
  const token = options.token === undefined ? undefined : readIssuedToken(options.token);
  const certified = token && (options.secret || !options.certificate) ? undefined : certifiedSignerOf(options);
  const signer = certified ?? signerOf(options);

  function chosenIn(secured: SecuredRequest, addressingNamespaces: string[]): ElementNode[] {
    const signable = signableIn(secured);
    const isUsual = (node: ElementNode): boolean =>
      node.parent === secured.security
        ? isTimestamp(node)
        : node === secured.body || addressingNamespaces.includes(node.tag.ns);
    const rest = signable.filter((node) => headers.includes(node.tag.local) || !parts && isUsual(node));
    return [...new Set([...parts?.flatMap((name) => partsNamed(name, signable)) ?? [], ...rest])];
  }

  return {
    order: PLUGIN_ORDER.sign,
    async send(request, next): Promise<Response> {
      const secured = new SecuredRequest(await withLoadedAttachments(request), options, true);
      const { security } = secured;
      const assertion = token && insertXml(security, token.xml);
      const key = token?.reference() ?? referToCertificate(security, await certified!.certificate(), keyReference);
      if (options.timestamp !== false && !nodesIn(security).some(isTimestamp)) addTimestamp(secured, timeOf(options));

      // All ids come before any digest, since one part may lie within another.
      const chosen = chosenIn(secured, addressingNamespacesOf(request));
      for (const node of chosen) {
        if (ancestorsOf(node).includes(assertion!)) throw new TypeError("`parts` names something within the `token`");
        if (node !== assertion && attributeIn(node, WSU_ID) === undefined) {
          addQualified(node, "wsu", WSU, "Id", freshId());
        }
      }
      const references = chosen.map((node) =>
        node === assertion ? referenceToToken(node, token!) : referenceToElement(node)
      );
      const signature = insertXml(
        security,
        `<ds:Signature xmlns:ds="${DS}"><ds:KeyInfo>${key}</ds:KeyInfo></ds:Signature>`,
      );
      await completeSignature(signature, references, signer, CANONICALIZATIONS.exclusive);
      return next(secured.written());
    },
  };
}
