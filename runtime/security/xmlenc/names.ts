// The names of XML Encryption 1.1.
import type { ElementNode } from "../../xml/nodes.ts";

export const XENC = "http://www.w3.org/2001/04/xmlenc#";
export const XENC11 = "http://www.w3.org/2009/xmlenc11#";

/** Whether an element stands for encrypted content. */
export function isEncryptedData({ tag }: ElementNode): boolean {
  return tag.ns === XENC && tag.local === "EncryptedData";
}

/** Whether an element holds the key of encrypted content. */
export function isEncryptedKey({ tag }: ElementNode): boolean {
  return tag.ns === XENC && tag.local === "EncryptedKey";
}
