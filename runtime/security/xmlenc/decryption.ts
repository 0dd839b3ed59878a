// Decrypts the EncryptedData elements of one message or document (XML Encryption 1.1 section 4.2).
import type { SoapLimits } from "../../api.ts";
import { fromBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { SoapError } from "../../errors.ts";
import { bound, refuse } from "../../limits.ts";
import { addTo } from "../../objects.ts";
import { replaceXml } from "../../xml/editing.ts";
import { attributeIn, declaredAt, type ElementNode, nodesFrom, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { DS } from "../xmldsig/algorithms.ts";
import { idsOf } from "../xmldsig/ids.ts";
import { acceptedCiphers, decryptBytes, freshKeyFor, type XmlCipher, type XmlCipherName } from "./ciphers.ts";
import { type KeyUnwrapper, keyUnwrapperOf, transportOf, type XmlPrivateKeyOptions } from "./key_transport.ts";
import { isEncryptedData, isEncryptedKey, XENC } from "./names.ts";

/** A message or a document cannot be decrypted, or is not encrypted where it has to be. */
export class DecryptionError extends SoapError {
  /** The class's name. */
  override name = "DecryptionError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "DecryptionError";
}

/** The options of all that decrypts. */
export interface XmlDecryptionOptions extends XmlPrivateKeyOptions {
  /** The cipher to accept, or a list. Default: AES-GCM of any size. CBC is accepted only where it is named. */
  cipher?: XmlCipherName | readonly XmlCipherName[] | undefined;
}

/** What a receiver decrypts with. */
export interface DecryptionKeys {
  unwrap: KeyUnwrapper;
  ciphers: XmlCipher[];
}

/** Anybody can write an EncryptedKey, and each costs an operation with the private key. */
const MAX_ENCRYPTED_KEYS = 16;

/** Reads the options. */
export function decryptionKeysOf(options: XmlDecryptionOptions): DecryptionKeys {
  // A page without WebCrypto says so now, and not as one more message that cannot be decrypted.
  webCrypto();
  return { unwrap: keyUnwrapperOf(options), ciphers: acceptedCiphers(options.cipher) };
}

/**
 * Runs a decryption, and turns every failure into the same error. A sender who could tell bad padding from bad XML
 * could learn the plain text (section 6.7), and a parser's message may quote that text.
 */
export async function withOneFailure<Result>(subject: string, decrypt: () => Promise<Result>): Promise<Result> {
  try {
    return await decrypt();
  } catch {
    throw new DecryptionError(
      `The ${subject} cannot be decrypted. It must be encrypted for this private key by RSA-OAEP with one hash, ` +
        "and by AES-GCM or the `cipher` that is named",
    );
  }
}

function onlyEncryptionChild(parent: ElementNode, local: string): ElementNode {
  const [child, other] = nodesIn(parent, XENC, local);
  return child && !other ? child : refuse(`not just one ${local}`);
}

/** The base64 text of an element's CipherValue. A CipherReference, which could name any URL, is never followed. */
function cipherValueOf(encrypted: ElementNode): string {
  return trimmedText(onlyEncryptionChild(onlyEncryptionChild(encrypted, "CipherData"), "CipherValue"));
}

function cipherBytesOf(base64: string): Bytes {
  return fromBase64(base64) ?? refuse("bad base64");
}

/** The key in an EncryptedKey. This must run within `withOneFailure`. */
export async function unwrappedKeyOf(encryptedKey: ElementNode, unwrap: KeyUnwrapper): Promise<Bytes> {
  const transport = transportOf(onlyEncryptionChild(encryptedKey, "EncryptionMethod"));
  return await unwrap(cipherBytesOf(cipherValueOf(encryptedKey)), transport);
}

/** The URIs of the EncryptedData elements that a ReferenceList names, in an EncryptedKey or by itself. */
export function dataReferencesOf(holder: ElementNode): string[] {
  const lists = isEncryptedKey(holder) ? nodesIn(holder, XENC, "ReferenceList") : [holder];
  return lists.flatMap((list) => nodesIn(list, XENC, "DataReference")).map((each) => attributeIn(each, "URI") ?? "");
}

/** The decryption of one tree. Its methods must run within `withOneFailure`. */
export class TreeDecryption {
  readonly #keys: DecryptionKeys;
  readonly #limits: SoapLimits;
  /** The EncryptedData and EncryptedKey elements, by `#` and their id. */
  readonly #byUri = new Map<string, ElementNode[]>();
  /** The EncryptedKey elements, by the URIs in their ReferenceList. */
  readonly #keysListing = new Map<string, ElementNode[]>();
  /** The keys by their cipher text, and `undefined` for one that the private key does not open. */
  readonly #unwrapped = new Map<string, Bytes | undefined>();
  #work = 0;
  #elements = 0;

  constructor(root: ElementNode, keys: DecryptionKeys, limits: SoapLimits) {
    this.#keys = keys;
    this.#limits = limits;
    this.#index(root);
  }

  #index(root: ElementNode): void {
    const nodes = nodesFrom(root);
    // Each plain text is read by itself, so only here is the sum known.
    this.#elements += nodes.length;
    bound(this.#limits, "keptElements", this.#elements);
    for (const node of nodes) {
      if (!isEncryptedData(node) && !isEncryptedKey(node)) continue;
      const id = attributeIn(node, "Id");
      if (id !== undefined) addTo(this.#byUri, `#${id}`, node);
      if (isEncryptedKey(node)) dataReferencesOf(node).forEach((uri) => addTo(this.#keysListing, uri, node));
    }
  }

  /** Counts work that a small message can cause many times over. */
  #charge(amount: number): void {
    this.#work += amount;
    bound(this.#limits, "expansion", this.#work);
  }

  /** The EncryptedData or EncryptedKey that a URI names, if there is one. */
  elementAt(uri: string | undefined): ElementNode | undefined {
    const [node, rival] = this.#byUri.get(uri ?? "") ?? [];
    return rival ? refuse("a repeated id") : node;
  }

  /** The keys in a KeyInfo or named there; else those that list the element; else those beside it, as in SAML. */
  #encryptedKeysOf(data: ElementNode): ElementNode[] {
    const hints = nodesIn(data, DS, "KeyInfo").flatMap((keyInfo) => nodesIn(keyInfo));
    // A SecurityTokenReference has its URI one level further down than a RetrievalMethod.
    const named = hints.flatMap((hint) => [hint, ...nodesIn(hint)])
      .map((hint) => this.elementAt(attributeIn(hint, "URI")) ?? hint).filter(isEncryptedKey);
    if (named.length) return named;
    // The list may name the EncryptedHeader around the element.
    const ids = [data, data.parent ?? data].flatMap(idsOf);
    const listing = ids.map((id) => this.#keysListing.get(`#${id}`)).find(Boolean);
    return listing ?? nodesIn(data.parent).filter(isEncryptedKey);
  }

  async #unwrap(encryptedKey: ElementNode): Promise<Bytes | undefined> {
    const wrapped = cipherValueOf(encryptedKey);
    this.#charge(wrapped.length + encryptedKey.content.length);
    if (this.#unwrapped.has(wrapped)) return this.#unwrapped.get(wrapped);
    if (this.#unwrapped.size >= MAX_ENCRYPTED_KEYS) refuse("too many keys");
    // A key that does not open may be for another recipient.
    const key = await unwrappedKeyOf(encryptedKey, this.#keys.unwrap).catch(() => undefined);
    this.#unwrapped.set(wrapped, key);
    return key;
  }

  async #keyOf(data: ElementNode, cipher: XmlCipher): Promise<Bytes | undefined> {
    for (const encryptedKey of this.#encryptedKeysOf(data)) {
      const key = await this.#unwrap(encryptedKey);
      if (key?.length === cipher.keyBytes) return key;
    }
    return undefined;
  }

  /** The cipher of an EncryptedData, which must be an accepted one. */
  cipherOf(data: ElementNode): XmlCipher {
    const uri = attributeIn(onlyEncryptionChild(data, "EncryptionMethod"), "Algorithm");
    return this.#keys.ciphers.find((each) => each.uri === uri) ?? refuse("a cipher that is not accepted");
  }

  /** The text that an EncryptedData stands for. */
  async plainTextOf(data: ElementNode): Promise<string> {
    const cipher = this.cipherOf(data);
    const value = cipherBytesOf(cipherValueOf(data));
    const key = await this.#keyOf(data, cipher);
    // A key that does not open takes as long as a wrong one, so that timing tells nothing of its padding (section 6.1.2).
    const plain = await decryptBytes(cipher, key ?? freshKeyFor(cipher), value);
    if (!key) refuse("no key");
    return new TextDecoder("utf-8", { fatal: true }).decode(plain);
  }

  /** Puts the plain text of an EncryptedData in its `place`, and gives the elements in that text. */
  async decrypt(data: ElementNode, place: ElementNode = data): Promise<ElementNode[]> {
    // The text is read with all declarations in scope, and the list of its siblings is copied.
    const parent = place.parent!;
    this.#charge(parent.content.length + [...declaredAt(parent)].flat().join("").length);
    const nodes = replaceXml(place, await this.plainTextOf(data), { limits: this.#limits });
    for (const node of nodes) this.#index(node);
    return nodes;
  }
}
