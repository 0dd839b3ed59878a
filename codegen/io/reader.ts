// Decides where each document comes from: the catalog, the disk or the network.
import { basename, dirname, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { bytesOf, textOf } from "../../runtime/bytes/bytes.ts";
import { entryOf } from "../../runtime/objects.ts";
import { Cookies } from "../../runtime/plugins/cookie_jar.ts";
import { type Reader, type Resource, Unreadable } from "../load/documents.ts";
import { isSignatureSchemaUrl, SIGNATURE_SCHEMA } from "../load/signature_schema.ts";
import type { SourceOptions } from "../options.ts";
import { isUrl, unescapePath, withoutSecrets } from "../source_name.ts";
import { download } from "./download.ts";
import { pathsFor, readFirst, statusOf } from "./files.ts";
import { keepingCookies, loggingIn } from "./logins.ts";
import { networkFor } from "./network.ts";

const DEFINING_ROOT = /<([-.\w]+:)?(schema|definitions|description)\s/;

/** Callbacks for what a run reads. */
export interface Observer {
  /** A path whose change could change the result. */
  file?(path: string): void;
  /** A download is starting. */
  download?(url: string): void;
}

/** The path or URL that the catalog gives a URL: that of its longest matching key. */
function catalogTarget(catalog: Record<string, string>, url: string): string | undefined {
  const [key] = Object.keys(catalog).filter((key) => url.startsWith(key)).sort((a, b) => b.length - a.length)
    .filter((key) => key === url || isUrl(catalog[key]!) || !statusOf(catalog[key]!)?.isFile());
  if (key === undefined) return undefined;
  if (isUrl(catalog[key]!)) {
    const target = catalog[key] + url.slice(key.length);
    if (URL.canParse(target) && new URL(target).origin === new URL(catalog[key]!).origin) return target;
    throw new Unreadable(`leads away from the catalog's ${withoutSecrets(catalog[key]!)}`, true);
  }
  const root = resolve(catalog[key]!);
  if (key === url) return root;
  const path = resolve(root, `./${unescapePath(url.slice(key.length)).replaceAll("\\", "/")}`);
  if (!path.startsWith(root + sep)) throw new Unreadable(`leads out of the catalog's folder ${catalog[key]}`, true);
  return path;
}

/** A location on the origin of the document that names it, where it lies in or below that one's folder. */
function outerUrlOf(location: string, base: string): string | undefined {
  if (!URL.canParse(location)) return undefined;
  const [inner, outer] = [new URL(location), new URL(base)];
  if (inner.origin === outer.origin) return undefined;
  // The proxy may also have put the service under another path.
  if (inner.search && basename(inner.pathname) === basename(outer.pathname)) return new URL(inner.search, outer).href;
  const folder = outer.pathname.replace(/[^/]*$/, "");
  return folder !== "/" && inner.pathname.startsWith(folder) ? outer.origin + inner.pathname + inner.search : undefined;
}

/** Whether the user has named a URL's host, and not just a server. A WSDL on the disk speaks for the user. */
function isNamedHost({ hostname }: URL, { wsdl, schemas = [], catalog = {} }: SourceOptions): boolean {
  const isOnHost = (location: string): boolean => URL.canParse(location) && new URL(location).hostname === hostname;
  return !isUrl(wsdl) || [wsdl, ...schemas, ...Object.values(catalog)].some(isOnHost);
}

/** The reader for one run. */
export async function createReader(options: SourceOptions, maxBytes: number, observer: Observer = {}): Promise<Reader> {
  const { wsdl, catalog = {}, headers = {}, timeoutMs = 30_000 } = options;
  const entry = isUrl(wsdl) && URL.canParse(wsdl) ? new URL(wsdl) : undefined;
  const [network, cookies] = [await networkFor(options), new Cookies()];
  const home = entry && { origin: entry.origin, get: loggingIn(entry, options.auth, network, cookies) };
  const elsewhere = keepingCookies(
    cookies,
    (url, init) => (isNamedHost(url, options) ? network.fetch : network.anonymousFetch)(url, init),
  );
  const reads = new Map<string, Promise<Resource>>();
  /** The URL that each file of the catalog stands for. */
  const standsFor = new Map<string, string>();

  const once = (key: string, read: () => Resource | Promise<Resource>): Promise<Resource> =>
    entryOf(reads, key, () => Promise.resolve().then(read));
  const local = (paths: string[]): Promise<Resource> =>
    once(paths[0]!, () => readFirst(paths, maxBytes, (path) => observer.file?.(path)));

  async function fromCatalog(url: string): Promise<Resource | undefined> {
    const path = catalogTarget(catalog, url);
    if (!path) return undefined;
    if (isUrl(path)) return downloaded(path);
    const resource = await local([path]).catch((error) => {
      throw error instanceof Unreadable
        ? new Unreadable(`is ${path} by the catalog, which ${error.message}`, error.fatal)
        : error;
    });
    standsFor.set(resource.url, url);
    return resource;
  }

  async function remote(url: string): Promise<Resource> {
    if (!URL.canParse(url)) throw new Unreadable("is not a valid URL; correct it");
    const listed = await fromCatalog(url) ?? await fromCatalog(new URL(url).href);
    return listed ?? downloaded(url);
  }

  async function downloaded(url: string): Promise<Resource> {
    if (options.offline) throw new Unreadable("is not downloaded with --offline; save it and add --catalog URL=PATH");
    if (isSignatureSchemaUrl(url)) return { url, file: url, bytes: bytesOf(SIGNATURE_SCHEMA) };
    return await once(url, () => {
      observer.download?.(withoutSecrets(url));
      return download(url, { home, headers, elsewhere, timeoutMs, maxBytes });
    });
  }

  /** Behind a reverse proxy, a server names its own documents by an address that nobody outside can reach. */
  async function fromOuterAddress(location: string, base: string | undefined, failure: unknown): Promise<Resource> {
    const outer = base && isUrl(base) && failure instanceof Unreadable && !failure.fatal && outerUrlOf(location, base);
    const resource = outer ? await downloaded(outer).catch(() => undefined) : undefined;
    if (!resource || !DEFINING_ROOT.test(textOf(resource.bytes.subarray(0, 1 << 16)))) throw failure;
    const warning = `cannot be read, so ${resource.file} stands in for it; if that is another document, use --catalog`;
    return { ...resource, warning };
  }

  async function read(location: string, base?: string): Promise<Resource> {
    if (isUrl(location)) return remote(location).catch((error) => fromOuterAddress(location, base, error));
    if (!base) return local([location.startsWith("file:") ? fileURLToPath(location) : resolve(location)]);
    if (isUrl(base)) {
      const url = URL.canParse(location, base) ? new URL(location, base).href : "";
      if (isUrl(url)) return remote(url);
      throw new Unreadable("is not an http(s) URL, and a downloaded document may not read local files", true);
    }
    const original = standsFor.get(base);
    const listed = await fromCatalog(
      original && URL.canParse(location, original) ? new URL(location, original).href : location,
    );
    return listed ?? local(pathsFor(location, dirname(fileURLToPath(base))));
  }

  function readNamespace(ns: string, location: string | undefined): Promise<Resource> | undefined {
    const target = Object.hasOwn(catalog, ns) ? catalog[ns]! : undefined;
    // A key that leads to a folder is a prefix of URLs, which may happen to equal a namespace.
    if (!target || (!isUrl(target) && statusOf(target)?.isDirectory())) return undefined;
    return location && Object.hasOwn(catalog, location) ? undefined : read(target);
  }

  return { read, readNamespace };
}
