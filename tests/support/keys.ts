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

/** A fresh RSA key and a self-signed certificate for 127.0.0.1, so that no key is kept in the repository. */
export function makeKeys(commonName = "wsdl2ts test") {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const oid = (hex: string) => der(6, Buffer.from(hex, "hex"));
  const algorithm = der(0x30, oid("2a864886f70d01010b"), der(5));
  const name = der(0x30, der(0x31, der(0x30, oid("550403"), der(12, commonName))));
  const validity = der(0x30, der(23, "200101000000Z"), der(23, "490101000000Z"));
  const address = der(
    0xa3,
    der(0x30, der(0x30, oid("551d11"), der(4, der(0x30, der(0x87, Uint8Array.of(127, 0, 0, 1)))))),
  );
  const body = der(
    0x30,
    der(0xa0, der(2, "\x02")),
    der(2, "\x01"),
    algorithm,
    name,
    validity,
    name,
    publicKey.export({ type: "spki", format: "der" }),
    address,
  );
  const certificate = der(0x30, body, algorithm, der(3, "\0", sign("sha256", body, privateKey))).toString("base64");
  return {
    privateKey: privateKey.export({ type: "pkcs8", format: "pem" }),
    pkcs1: privateKey.export({ type: "pkcs1", format: "pem" }),
    publicKey: publicKey.export({ type: "spki", format: "pem" }),
    certificate: `-----BEGIN CERTIFICATE-----\n${certificate.replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`,
  };
}
