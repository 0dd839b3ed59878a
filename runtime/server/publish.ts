// Serves a handler's WSDL, and the documents that the WSDL imports.
import type { SoapHandlerOptions } from "../api.ts";
import { own } from "../objects.ts";
import type { Port } from "../tables.ts";
import { escapeXml } from "../xml/text.ts";

/** The add-on `wsdl` exports this as JSON, so that the option's type stays the string that released programs know. */
export interface PublishedWsdl {
  /**
   * The WSDL, and then all that it imports, each as pieces of text. Between those stand the values of attributes: a
   * number for the location of that document, and a port's address.
   */
  readonly documents: ReadonlyArray<ReadonlyArray<string | number | { port: string; address: string }>>;
}

/** The options that say what a handler publishes. */
export type PublishOptions = Pick<SoapHandlerOptions, "address" | "wsdl">;

/** A port's start tag in WSDL 1.1 or 2.0 as far as its address, and that address. */
const PORT_ADDRESS =
  /(<(?:[-.\w]+:)?(?:address\s(?:[^>]*?\s)?location|endpoint\s(?:[^>]*?\s)?address)\s*=\s*)("[^"]*"|'[^']*')/g;

/** Whether a URL asks for the service's WSDL. */
function asksForWsdl({ search }: URL): boolean {
  return /^\?wsdl=?$/i.test(search);
}

function isHttpUrl(text: string): boolean {
  return URL.canParse(text) && /^https?:/i.test(text);
}

/** A document that is sent as UTF-8, and says so. */
function declaringUtf8(text: string): string {
  return text.trimStart().replace(/^<\?xml\s[^>]*>/, '<?xml version="1.0" encoding="UTF-8"?>');
}

/** The text of a single file, with every port's address set to the handler's. */
function withEveryAddress(wsdl: string, address: string): string {
  const value = `"${escapeXml(address, true)}"`;
  return declaringUtf8(wsdl).replace(PORT_ADDRESS, (_, start) => start + value);
}

/**
 * Where another port is, given that the handler's own has moved from `written` to `address`. It keeps its place beside
 * that one: if /services/a is now /soap/a, then /services/b is /soap/b.
 */
function movedAddress(other: string, written: string, address: string): string {
  if (other === written) return address;
  if (!isHttpUrl(other)) return other;
  const { pathname, search } = new URL(other);
  const from = URL.canParse(written) ? new URL(written).pathname.split("/") : [""];
  const to = new URL(address).pathname.split("/");
  if (pathname === from.join("/") && !search) return address;
  // The steps that both paths end with have not moved. What stands before them has.
  let hasCommonEnd = false;
  while (from.length > 1 && from.at(-1) === to.at(-1)) {
    from.pop();
    to.pop();
    hasCommonEnd = true;
  }
  const oldBase = `${from.join("/")}/`;
  const isBelow = hasCommonEnd && pathname.startsWith(oldBase);
  const path = isBelow ? `${to.join("/")}/${pathname.slice(oldBase.length)}` : pathname;
  return new URL(address).origin + path + search;
}

/** The address that the option gives for a port, if it gives one. */
function givenAddress({ address }: PublishOptions, name: string, ownName: string): string | undefined {
  const isOneUrl = typeof address === "string" || address instanceof URL;
  if (isOneUrl) return name === ownName ? `${address}` : undefined;
  return (address && own(address, name) as string | URL | undefined)?.toString();
}

/** Refuses an `address` that no client could call. */
export function checkAddress({ address }: PublishOptions): void {
  const all = typeof address === "string" || address instanceof URL ? [address] : Object.values(address ?? {});
  if (!all.every((each) => isHttpUrl(`${each}`))) {
    throw new TypeError("`address` must be the service's public http(s) URL");
  }
}

function documentOf(wsdl: PublishedWsdl, index: number, port: Port, address: string, options: PublishOptions): string {
  const base = address.replace(/[?#].*/s, "");
  const filled = wsdl.documents[index]!.map((piece) => {
    if (typeof piece === "string") return piece;
    if (typeof piece === "number") return escapeXml(piece ? `${base}?document=${piece}` : `${base}?wsdl`, true);
    if (piece.port === port.name) return escapeXml(address, true);
    const given = givenAddress(options, piece.port, port.name);
    return escapeXml(given ?? movedAddress(piece.address, port.address ?? "", address), true);
  });
  return declaringUtf8(filled.join(""));
}

/** The document that a URL asks for: the WSDL at `?wsdl`, and what that imports at `?document=1` and on. */
export function publishedDocument(url: URL, port: Port, options: PublishOptions): string | undefined {
  if (!options.wsdl) return undefined;
  const address = givenAddress(options, port.name, port.name) ?? url.origin + url.pathname;
  const isSingleFile = !options.wsdl.startsWith("{");
  if (isSingleFile) return asksForWsdl(url) ? withEveryAddress(options.wsdl, address) : undefined;
  const wsdl: PublishedWsdl = JSON.parse(options.wsdl);
  const index = asksForWsdl(url) ? 0 : Number(/^\?document=(\d+)$/.exec(url.search)?.[1]);
  return index < wsdl.documents.length ? documentOf(wsdl, index, port, address, options) : undefined;
}
