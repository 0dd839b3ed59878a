import { escapeXml } from "../xml/text.ts";

/** A port's start tag in WSDL 1.1 or 2.0 as far as its address, and that address. */
const PORT_ADDRESS =
  /(<(?:[-.\w]+:)?(?:address\s(?:[^>]*?\s)?location|endpoint\s(?:[^>]*?\s)?address)\s*=\s*)("[^"]*"|'[^']*')/g;

/** Whether a URL asks for the service's WSDL. */
export function asksForWsdl({ search }: URL): boolean {
  return /^\?wsdl=?$/i.test(search);
}

/** A WSDL as a server publishes it: in UTF-8, with every port's address set to `address`. */
export function publishWsdl(wsdl: string, address: string): Response {
  const value = `"${escapeXml(address, true)}"`;
  const text = wsdl.trimStart().replace(/^<\?xml\s[^>]*>/, '<?xml version="1.0" encoding="UTF-8"?>').replace(
    PORT_ADDRESS,
    (_, start) => start + value,
  );
  return new Response(text, { headers: { "content-type": "text/xml; charset=utf-8" } });
}
