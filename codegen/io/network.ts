// The fetch that the commands use, with the certificates that the options name.
import { createPrivateKey, X509Certificate } from "node:crypto";
import type { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { nodeFetch } from "../../runtime/connections/node_fetch.ts";
import { withoutIdentity } from "../../runtime/connections/sockets.ts";
import { type Trouble, troubleOf } from "../../runtime/connections/troubles.ts";
import { causesOf } from "../../runtime/http/failures.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import type { SourceOptions } from "../options.ts";
import { statusOf } from "./files.ts";
import { isAllowed } from "./permissions.ts";

/** A fetch, as far as the commands need one. */
type Fetch = (url: string | URL, init: RequestInit) => Promise<Response>;

/** How one run reaches servers. */
export interface Network {
  fetch: Fetch;
  /** The same without the client's certificate, for a host that the user has not named. */
  anonymousFetch: Fetch;
  /** The options of `tls.connect`, where any certificate is named. */
  tls: object | undefined;
}

/** One that is put in this one's place later is a user's own, and is used. */
const PLATFORM_FETCH = globalThis.fetch;

const FLAG_ADVICE: Record<Trouble, string> = {
  authority: "name the authority of the server's certificate with --ca FILE",
  name: "use the name that the server's certificate has",
  clientCertificate: "the server wants a client certificate that it trusts; name one with --cert FILE, " +
    "which goes to the host of a WSDL's URL and those in --catalog",
  passphrase: "set WSDL2TS_PASSPHRASE to that of the certificate or key",
  oldPkcs12: "the PKCS#12 file has an old cipher; convert it with `openssl pkcs12 -legacy -nodes`",
  renegotiation: "the server renegotiates in the old way, which only nodeFetch on Node can be told to allow",
  oldTls:
    "the server may want a client certificate (--cert FILE), which Deno cannot give by renegotiation, or old TLS, " +
    "which only Node can speak, with NODE_OPTIONS='--tls-min-v1.0 --tls-cipher-list=DEFAULT@SECLEVEL=0'",
};

/** What to do about a failure of TLS, in the words of the command line. */
export function adviceOnTls(error: unknown): string | undefined {
  const trouble = troubleOf(error);
  return trouble && FLAG_ADVICE[trouble];
}

function readNamedFile(flag: string, path: string): Buffer {
  if (!statusOf(path)?.isFile()) throw new WsdlError(`cannot be found; check the path after ${flag}`, startOf(path));
  return readFileSync(path);
}

/** A file's text where it is PEM, else what `convert` makes of its DER, if it can. */
function pemOf(bytes: Buffer, convert: () => string): string | undefined {
  try {
    return bytes.includes("-----BEGIN") ? bytes.toString() : convert();
  } catch {
    return undefined;
  }
}

function certificateIn(bytes: Buffer): string | undefined {
  const pem = pemOf(bytes, () => new X509Certificate(bytes).toString());
  return pem?.includes("CERTIFICATE-----") ? pem : undefined;
}

function identityOf(cert: string, key: string | undefined): object {
  const mayRead = isAllowed({ name: "env", variable: "WSDL2TS_PASSPHRASE" });
  const passphrase = mayRead ? process.env["WSDL2TS_PASSPHRASE"] : undefined;
  const bytes = readNamedFile("--cert", cert);
  const certificate = certificateIn(bytes);
  if (!certificate && !bytes.includes("-----BEGIN")) return { pfx: bytes, passphrase };
  if (!certificate) throw new WsdlError("holds no certificate; name a key with --key", startOf(cert));
  const keyBytes = key ? readNamedFile("--key", key) : bytes;
  const fromDer = (): string =>
    createPrivateKey({ key: keyBytes, format: "der", type: "pkcs8", passphrase }).export({
      type: "pkcs8",
      format: "pem",
    }) as string;
  const privateKey = pemOf(keyBytes, fromDer);
  if (privateKey?.includes("PRIVATE KEY-----")) return { cert: certificate, key: privateKey, passphrase };
  throw new WsdlError("holds no private key; name its file with --key", startOf(key ?? cert));
}

/** The authorities that Node or Deno was started with, which a `ca` would otherwise replace. */
function authoritiesInEnvironment(): string[] {
  return ["NODE_EXTRA_CA_CERTS", "DENO_CERT"].flatMap((variable) => {
    const path = isAllowed({ name: "env", variable }) ? process.env[variable] : undefined;
    const isReadable = path && isAllowed({ name: "read", path }) && statusOf(path)?.isFile();
    return isReadable ? certificateIn(readFileSync(path)) ?? [] : [];
  });
}

/** The options of `tls.connect` for the files that are named, if any is. */
async function tlsOptionsOf({ cert, key, ca }: SourceOptions): Promise<object | undefined> {
  if (key && !cert) throw new WsdlError("is a key with no certificate; name that with --cert", startOf(key));
  const identity = cert ? identityOf(cert, key) : undefined;
  if (!ca) return identity;
  const authority = certificateIn(readNamedFile("--ca", ca));
  if (!authority) throw new WsdlError("holds no certificate, in PEM or DER", startOf(ca));
  return {
    ...identity,
    ca: [authority, ...authoritiesInEnvironment(), ...(await import("node:tls")).rootCertificates],
  };
}

/** Whether a failure is one of fetch's own rules, before anything was sent. */
function isBannedPort(error: unknown): boolean {
  return causesOf(error).some(({ message }) => /port \d+ are blocked/.test(message));
}

/**
 * The fetch for some TLS options. Deno's own knows the proxy and the authorities that Deno was started with, under no
 * further permission, so there it does all that it can.
 */
function fetchWith(tls: object | undefined): Fetch {
  const own = nodeFetch({ tls });
  return (url, init) => {
    if (tls || fetch === PLATFORM_FETCH && !("Deno" in globalThis)) return own(url, init);
    // Deno may send a body of text twice, but not a Blob.
    const body = init.body ? { body: new Blob([init.body as string]) } : {};
    return fetch(url, { ...init, ...body }).catch((error) =>
      isBannedPort(error) ? own(url, init) : Promise.reject(error)
    );
  };
}

/** The network for some options. Throws `WsdlError` for a file that cannot be used. */
export async function networkFor(options: SourceOptions): Promise<Network> {
  const tls = await tlsOptionsOf(options);
  return { tls, fetch: fetchWith(tls), anonymousFetch: fetchWith(options.ca ? withoutIdentity(tls) : undefined) };
}
