// The way to the two old algorithms that WebCrypto lacks.

interface NodeCipher {
  setAutoPadding(pads: boolean): unknown;
  update(bytes: Uint8Array): Uint8Array;
  final(): Uint8Array;
}

/** The part of node:crypto that is used here. Not every project has Node's types. */
export interface LegacyCrypto {
  createCipheriv(name: string, key: Uint8Array, iv: Uint8Array): NodeCipher;
  createDecipheriv(name: string, key: Uint8Array, iv: Uint8Array): NodeCipher;
  createPublicKey(key: { key: Uint8Array; format: "der"; type: "spki" }): unknown;
  publicEncrypt(key: { key: unknown; padding: number }, bytes: Uint8Array): Uint8Array;
  constants: { RSA_PKCS1_PADDING: number };
}

/** Gives node:crypto without an `import`, which a bundler for a browser or an edge platform would try to resolve. */
export function legacyCryptoFor(algorithm: string): LegacyCrypto {
  const host = Reflect.get(globalThis, "process") as { getBuiltinModule?(name: string): LegacyCrypto } | undefined;
  const module = host?.getBuiltinModule?.("node:crypto");
  if (module) return module;
  throw new TypeError(`"${algorithm}" needs node:crypto, as in Node 20.16 or later, Deno or Bun`);
}
