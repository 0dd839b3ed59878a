// The fetch that the commands use, with the certificates that the options name.
import { createPrivateKey, X509Certificate } from "node:crypto";
import type { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { nodeFetch } from "../../runtime/connections/node_fetch.ts";
import { isLoopback } from "../../runtime/connections/proxies.ts";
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

/** A global `fetch` that differs from this one was installed by the user, and is then used. */
const PLATFORM_FETCH = globalThis.fetch;

const FLAG_ADVICE: Record<Trouble, string> = {
  authority: "name the authority of the server's certificate with --ca FILE",
  certificateForm: "run the npm package on Node, or have the certificate reissued as X.509 version 3",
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
  return readFileSync(resolve(path));
}

/** A file's text where it is PEM, else what `convert` makes of its DER, if it can. */
function pemOf(bytes: Buffer, convert: () => string | undefined): string | undefined {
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

/** A private key in any of the three forms of DER that OpenSSL writes, as PEM. */
function keyFromDer(key: Buffer, passphrase: string | undefined): string | undefined {
  for (const type of ["pkcs8", "pkcs1", "sec1"] as const) {
    try {
      const parsed = createPrivateKey({ key, format: "der", type, passphrase });
      return parsed.export({ type: "pkcs8", format: "pem" }) as string;
    } catch {
      // The key may be in the next form.
    }
  }
  return undefined;
}

function identityOf(cert: string, key: string | undefined): object {
  const mayRead = isAllowed({ name: "env", variable: "WSDL2TS_PASSPHRASE" });
  const passphrase = mayRead ? process.env["WSDL2TS_PASSPHRASE"] : undefined;
  const bytes = readNamedFile("--cert", cert);
  const certificate = certificateIn(bytes);
  if (!certificate && !bytes.includes("-----BEGIN")) return { pfx: bytes, passphrase };
  if (!certificate) throw new WsdlError("holds no certificate; name a key with --key", startOf(cert));
  const keyBytes = key ? readNamedFile("--key", key) : bytes;
  const privateKey = pemOf(keyBytes, () => keyFromDer(keyBytes, passphrase));
  if (privateKey?.includes("PRIVATE KEY-----")) return { cert: certificate, key: privateKey, passphrase };
  const advice = key ? "if the key is encrypted, set WSDL2TS_PASSPHRASE" : "name its file with --key";
  throw new WsdlError(`holds no private key; ${advice}`, startOf(key ?? cert));
}

/** The certificates in the file that a variable names, if any. */
function authoritiesNamedBy(variable: string): string[] {
  const path = isAllowed({ name: "env", variable }) ? process.env[variable] : undefined;
  if (!path || !isAllowed({ name: "read", path }) || !statusOf(path)?.isFile()) return [];
  const certificates = certificateIn(readFileSync(path));
  return certificates ? [certificates] : [];
}

/** The authorities that are trusted without --ca, which the option `ca` of `tls.connect` would otherwise replace. */
async function usualAuthorities(): Promise<string[]> {
  const tls = (await import("node:tls")).default;
  const named = ["NODE_EXTRA_CA_CERTS", "DENO_CERT"].flatMap(authoritiesNamedBy);
  // This list has the system's store, where Deno or Node was told to use it. Node 20 lacks the function.
  const { getCACertificates } = tls as { getCACertificates?: (type: "default") => string[] };
  const listed = getCACertificates?.("default") ?? tls.rootCertificates;
  // No function of Node's lists the store that OpenSSL reads.
  const nodeFlags = "Deno" in globalThis ? "" : `${process.execArgv} ${process.env["NODE_OPTIONS"]}`;
  const openSsl = nodeFlags.includes("--use-openssl-ca") ? authoritiesNamedBy("SSL_CERT_FILE") : [];
  return [...named, ...listed, ...openSsl];
}

/** The options of `tls.connect` for the files that are named, if any is. */
async function tlsOptionsOf({ cert, key, ca }: SourceOptions): Promise<object | undefined> {
  if (key && !cert) throw new WsdlError("is a key with no certificate; name that with --cert", startOf(key));
  const identity = cert ? identityOf(cert, key) : undefined;
  if (!ca) return identity;
  const authority = certificateIn(readNamedFile("--ca", ca));
  if (!authority) throw new WsdlError("holds no certificate, in PEM or DER", startOf(ca));
  return { ...identity, ca: [authority, ...await usualAuthorities()] };
}

/** Whether a failure is one of fetch's own rules, before anything was sent. */
function isBannedPort(error: unknown): boolean {
  return causesOf(error).some(({ message }) => /port \d+ are blocked/.test(message));
}

/**
 * A `nodeFetch` that first tries a server on this machine directly, since the environment's proxy is mostly on another.
 * Where no such server listens, nothing has been sent, and the proxy is asked.
 */
function nodeFetchWithLoopback(tls: object | undefined): Fetch {
  const usual = nodeFetch({ tls });
  const direct = nodeFetch({ tls, proxy: "" });
  return async (url, init) => {
    if (!isLoopback(new URL(url))) return await usual(url, init);
    try {
      return await direct(url, init);
    } catch (error) {
      const isRefused = causesOf(error).some((cause) => (cause as { code?: unknown }).code === "ECONNREFUSED");
      // After a redirect, the refusal may be a second server's, and the first has had the request.
      const mayRepeat = init.redirect === "manual" || (init.method ?? "GET") === "GET";
      if (!isRefused || !mayRepeat) throw error;
      return await usual(url, init);
    }
  };
}

/**
 * The fetch for some TLS options. Deno's own fetch knows the proxy and the authorities that Deno was started with, and
 * needs no further permission, so on Deno it is used wherever it can be.
 */
function fetchWith(tls: object | undefined): Fetch {
  const own = nodeFetchWithLoopback(tls);
  return async (url, init) => {
    const isNodesFetch = fetch === PLATFORM_FETCH && !("Deno" in globalThis);
    if (tls || isNodesFetch) return await own(url, init);
    // Deno may send a body of text twice, but not a Blob.
    const body = init.body ? { body: new Blob([init.body as string]) } : {};
    try {
      return await fetch(url, { ...init, ...body });
    } catch (error) {
      if (!isBannedPort(error)) throw error;
      return await own(url, init);
    }
  };
}

/** The network for some options. Throws `WsdlError` for a file that cannot be used. */
export async function networkFor(options: SourceOptions): Promise<Network> {
  const tls = await tlsOptionsOf(options);
  return { tls, fetch: fetchWith(tls), anonymousFetch: fetchWith(options.ca ? withoutIdentity(tls) : undefined) };
}
