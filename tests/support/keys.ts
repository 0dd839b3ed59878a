import { generateKeyPairSync, sign } from "node:crypto";
import { Buffer } from "node:buffer";

function der(tag: number, ...parts: Array<Uint8Array | string>): Buffer {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = content;
  return Buffer.concat([
    Buffer.from([tag, ...length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255]]),
    content,
  ]);
}

/**
 * A fresh key, RSA unless a `curve` is given, and a certificate for 127.0.0.1, so that no key is kept in the repository. It is self-signed unless
 * the keys of an `issuer` and an `issuerName` are given. One of `version` 1 has no extensions, and so names no address.
 */
export function makeKeys(
  commonName = "wsdl2ts test",
  { issuer, issuerName, version = 3, isAuthority, until = "49", curve } = {},
) {
  const { privateKey, publicKey } = curve
    ? generateKeyPairSync("ec", { namedCurve: curve })
    : generateKeyPairSync("rsa", { modulusLength: 2048 });
  const oid = (hex: string) => der(6, Buffer.from(hex, "hex"));
  const algorithm = (issuer ? issuer.curve : curve)
    ? der(0x30, oid("2a8648ce3d040302"))
    : der(0x30, oid("2a864886f70d01010b"), der(5));
  const nameOf = (text: string) => der(0x30, der(0x31, der(0x30, oid("550403"), der(12, text))));
  const validity = der(0x30, der(23, "200101000000Z"), der(23, `${until}0101000000Z`));
  const extension = isAuthority
    ? der(0x30, oid("551d13"), der(4, der(0x30, der(1, Uint8Array.of(255)))))
    : der(0x30, oid("551d11"), der(4, der(0x30, der(0x87, Uint8Array.of(127, 0, 0, 1)))));
  const body = der(
    0x30,
    version === 3 ? der(0xa0, der(2, "\x02")) : "",
    der(2, "\x01"),
    algorithm,
    nameOf(issuerName ?? commonName),
    validity,
    nameOf(commonName),
    publicKey.export({ type: "spki", format: "der" }),
    version === 3 ? der(0xa3, der(0x30, extension)) : "",
  );
  const certificate = der(0x30, body, algorithm, der(3, "\0", sign("sha256", body, issuer?.privateKey ?? privateKey)))
    .toString("base64");
  return {
    privateKey: privateKey.export({ type: "pkcs8", format: "pem" }),
    pkcs1: privateKey.export({ type: curve ? "sec1" : "pkcs1", format: "pem" }),
    ...curve && { curve },
    publicKey: publicKey.export({ type: "spki", format: "pem" }),
    certificate: `-----BEGIN CERTIFICATE-----\n${certificate.replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`,
  };
}
