// Requests to a handler for fixtures/orders.wsdl, with no network.
import { shop } from "./orders.ts";
import { stub } from "./plugins.ts";
import { envelope } from "./wsdl.ts";
import { parseTree } from "./xml.ts";

export const SOAP11 = "http://schemas.xmlsoap.org/soap/envelope/";
export const SOAP12 = "http://www.w3.org/2003/05/soap-envelope";

export function getOrder(id: unknown = 7, header = ""): string {
  return envelope(`<GetOrder xmlns="urn:example:orders"><id>${id}</id></GetOrder>`, header);
}

/** Posts to a new handler. `heard` has what reached onWarning, and `errors` what reached onError. */
export async function served(body, { methods = shop(stub.SoapFault), headers = {}, ...options } = {}) {
  const heard = [];
  const errors = [];
  const handler = stub.createHandler(methods, {
    onWarning: (warning) => heard.push(warning),
    onError: (error) => errors.push(error),
    ...options,
  });
  const response = await handler(new Request("http://127.0.0.1/orders", { method: "POST", body, headers }));
  const text = await response.text();
  return { status: response.status, headers: response.headers, text, heard, errors, tree: () => parseTree(text) };
}
