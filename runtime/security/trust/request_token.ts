import type { SoapClientOptions } from "../../api.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { randomBytes } from "../../bytes/random.ts";
import { SoapError } from "../../errors.ts";
import { refuse } from "../../limits.ts";
import { WSA } from "../../xml/names.ts";
import { attributeIn, type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { readEditable } from "../../xml/source.ts";
import { readKeyItems } from "../keys/key_files.ts";
import type { KeyData } from "../keys/options.ts";
import { keyUnwrapperOf, type XmlPrivateKeyOptions } from "../xmlenc/key_transport.ts";
import { exchangeWithIssuer } from "./token_exchange.ts";
import { challengeAnswerXml, type TokenDemand, tokenRequestXml, TRUST_NAMESPACES } from "./token_request.ts";
import {
  isKeySize,
  type IssuedSecurityToken,
  issuedTokenIn,
  memberOf,
  proofKeyOf,
  tokenResponseIn,
} from "./token_response.ts";

/** The options of `requestToken`. `privateKey` and `unwrapKey` are for a token service that encrypts the proof key. */
export interface RequestTokenOptions
  extends XmlPrivateKeyOptions, Pick<SoapClientOptions, "plugins" | "fetch" | "headers" | "timeoutMs" | "limits"> {
  /** The token service's URL. */
  endpoint: string | URL;
  /** The address of the service that the token is for. */
  appliesTo?: string | undefined;
  /** The version of WS-Trust. Default: `"1.3"`. */
  version?: "1.3" | "2005/02" | undefined;
  /** Default: `"1.2"`. */
  soapVersion?: "1.1" | "1.2" | undefined;
  /** The URI of the kind of token, such as `"urn:oasis:names:tc:SAML:2.0:assertion"`. Default: the token service's choice. */
  tokenType?: string | undefined;
  /** What proves the token to be yours. Default: `"public"` with a `certificate`, else the token service's choice. */
  keyType?: "symmetric" | "public" | "bearer" | undefined;
  /** The size of a symmetric key in bits. Default: the token service's choice, else 256. */
  keySize?: number | undefined;
  /** Your certificate, in PEM or DER, for a token that names it as its key. */
  certificate?: KeyData | undefined;
  /** Further elements of the request as XML, such as Claims or OnBehalfOf. The prefix `wst` is declared. */
  extraXml?: string | undefined;
  /** Ends the request. */
  signal?: AbortSignal | undefined;
}

const ENTROPY_BYTES = 32;
const TOKEN_KEY_TYPES = [undefined, "symmetric", "public", "bearer"];

/** Whether nobody on the way can read or change what is sent to a URL. */
function keepsSecrets(endpoint: string | URL): boolean {
  // A relative endpoint is a page's own server.
  const page = `${endpoint}`.startsWith("/") ? Reflect.get(globalThis, "origin") as string : undefined;
  if (!URL.canParse(endpoint, page)) throw new TypeError("Set `endpoint` to the token service's URL");
  const { protocol, hostname } = new URL(endpoint, page);
  return protocol === "https:" || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

const SECRET_NEEDS_HTTPS = "A token's secret is not taken over plain http; use https";

function demandOf(options: RequestTokenOptions, isPrivate: boolean): TokenDemand {
  const { version = "1.3", appliesTo, tokenType, keySize, certificate, extraXml = "" } = options;
  const keyType = options.keyType ?? (certificate === undefined ? undefined : "public");
  if (!Object.hasOwn(TRUST_NAMESPACES, version)) throw new TypeError('`version` must be "1.3" or "2005/02"');
  if (!TOKEN_KEY_TYPES.includes(keyType)) throw new TypeError('`keyType` must be "symmetric", "public" or "bearer"');
  if (keySize !== undefined && !isKeySize(keySize)) {
    throw new TypeError("`keySize` must be a multiple of 8 from 128 to 4096");
  }
  if (certificate !== undefined && keyType !== "public") {
    throw new TypeError('`certificate` is for the keyType "public"');
  }
  if (keyType === "symmetric" && !isPrivate) throw new TypeError(SECRET_NEEDS_HTTPS);
  const mayBeSymmetric = isPrivate && (keyType ?? "symmetric") === "symmetric";
  return {
    trust: TRUST_NAMESPACES[version],
    appliesTo,
    tokenType,
    keyType,
    keySize,
    certificate: certificate === undefined
      ? undefined
      : readKeyItems("certificate", certificate, "certificate")[0]!.der,
    entropy: mayBeSymmetric ? randomBytes(keySize ? keySize / 8 : ENTROPY_BYTES) as Bytes : undefined,
    extraXml,
  };
}

function checkedRequestXml(demand: TokenDemand): string {
  const xml = tokenRequestXml(demand);
  try {
    if (demand.extraXml) readEditable(xml);
  } catch (cause) {
    throw new TypeError("`extraXml` must be XML elements that declare their prefixes", { cause });
  }
  return xml;
}

/** The action of the answer to a challenge. A service that gives the challenge an action of its own expects its match. */
function challengeActionOf(body: ElementNode, trust: string): string {
  const [action] = nodesIn(memberOf(body.parent, "Header"), WSA, "Action").map(trimmedText);
  return `${trust}/RSTR/${action === `${trust}/RSTR/Challenge` ? "ChallengeFinal" : "Issue"}`;
}

/** Asks a WS-Trust service for a token. `plugins` prove who asks, as `usernameToken` or `sign` does. */
export async function requestToken(options: RequestTokenOptions): Promise<IssuedSecurityToken> {
  const isPrivate = keepsSecrets(options.endpoint);
  const demand = demandOf(options, isPrivate);
  const { trust } = demand;
  const unwrap = options.privateKey ?? options.unwrapKey ? keyUnwrapperOf(options) : undefined;
  const { endpoint, plugins, fetch, headers, timeoutMs, limits, soapVersion, signal } = options;
  const clientOptions = { endpoint, plugins, fetch, headers, timeoutMs, limits, soapVersion };

  const body = await exchangeWithIssuer(`${trust}/RST/Issue`, checkedRequestXml(demand), clientOptions, signal);
  let response = tokenResponseIn(body, trust);
  const challenge = memberOf(response, "SignChallenge");
  if (challenge) {
    const text = trimmedText(memberOf(challenge, "Challenge") ?? refuse("the SignChallenge has no Challenge"));
    const answer = challengeAnswerXml(trust, text, attributeIn(response, "Context"));
    response = tokenResponseIn(
      await exchangeWithIssuer(challengeActionOf(body, trust), answer, clientOptions, signal),
      trust,
    );
  }
  if (!isPrivate && memberOf(response, "RequestedProofToken")) throw new SoapError(SECRET_NEEDS_HTTPS);
  return { ...issuedTokenIn(response), secret: await proofKeyOf(response, demand, unwrap) };
}
