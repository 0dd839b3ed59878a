// Certificates for TLS servers, good ones and bad ones. Their keys are EC keys, which take no time to make.
import { Buffer } from "node:buffer";
import { generateKeyPairSync, sign } from "node:crypto";

function der(tag: number, ...parts: Array<Uint8Array | number[] | string>): Buffer {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = content;
  const lengthBytes = length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...length < 128 ? [length] : lengthBytes]), content]);
}

const oid = (hex: string) => der(6, Buffer.from(hex, "hex"));
const nameOf = (text: string) => der(0x30, der(0x31, der(0x30, oid("550403"), der(12, text))));
const extension = (hex: string, value: Buffer) => der(0x30, oid(hex), der(4, value));
const newKeys = () => generateKeyPairSync("ec", { namedCurve: "P-256" });

function pemOf(label: string, bytes: Buffer): string {
  return `-----BEGIN ${label}-----\n${bytes.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}

/** A key that a server accepts for a public key, since it states that public key, but whose secret is another. */
function falseKeyFor(publicKey: Buffer) {
  const other = newKeys().privateKey.export({ type: "sec1", format: "der" });
  return pemOf("EC PRIVATE KEY", Buffer.concat([other.subarray(0, -65), publicKey.subarray(-65)]));
}

/**
 * A certificate for localhost and 127.0.0.1, self-signed unless it has an `issuer`. `isPadded` marks a bit of its
 * signature as unused, `onlyFor` constrains an authority to a domain, and `hasUniqueId` adds a field that few parsers know.
 */
export function certify(name: string, options = {}) {
  const { issuer, version = 3, isAuthority, keyUsage, from = "200101000000Z", until = "49" } = options;
  const { privateKey, publicKey } = newKeys();
  const publicDer = publicKey.export({ type: "spki", format: "der" });
  const algorithm = der(0x30, oid("2a8648ce3d040302"));
  const extensions = [
    isAuthority
      ? extension("551d13", der(0x30, der(1, [255]), options.isLastAuthority ? der(2, [0]) : ""))
      : extension("551d11", der(0x30, der(0x82, "localhost"), der(0x87, [127, 0, 0, 1]))),
    options.onlyFor ? extension("551d1e", der(0x30, der(0xa0, der(0x30, der(0x82, options.onlyFor))))) : "",
    options.isUsageMalformed ? extension("551d25", der(0x30, der(2, [1]))) : "",
    keyUsage ? extension("551d0f", der(3, [0, keyUsage])) : "",
  ];
  const body = der(
    0x30,
    version > 1 ? der(0xa0, der(2, [version - 1])) : "",
    der(2, [1]),
    algorithm,
    nameOf(issuer?.name ?? name),
    der(0x30, der(23, from), der(23, `${until}0101000000Z`)),
    nameOf(name),
    publicDer,
    options.hasUniqueId ? der(0x81, [0, 1]) : "",
    version === 3 ? der(0xa3, der(0x30, ...extensions)) : "",
  );
  const signature = sign("sha256", body, issuer?.privateKey ?? privateKey);
  // An unused bit must be zero.
  if (options.isPadded && signature.at(-1) & 1) return certify(name, options);
  return {
    name,
    privateKey: options.lacksKey ? falseKeyFor(publicDer) : privateKey.export({ type: "sec1", format: "pem" }),
    certificate: pemOf("CERTIFICATE", der(0x30, body, algorithm, der(3, [options.isPadded ? 1 : 0], signature))),
  };
}
