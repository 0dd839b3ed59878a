// Calls to fixtures/orders.wsdl through plugins, with no network.
import { ORDER_REPLY } from "./orders.ts";
import { answering, fixture } from "./project.ts";
import { parseTree } from "./xml.ts";

export const stub = await fixture("orders");

/** Calls through plugins. The replies come in turn: a Response, an error to throw, or else the order. */
export async function call(plugins, replies = [], options = {}) {
  const fetch = answering(() =>
    replies[0] instanceof Error ? Promise.reject(replies.shift()) : replies.shift() ?? ORDER_REPLY
  );
  const result = await stub.createClient({ fetch, plugins, ...options }).GetOrder({ id: 1n }, options.call).catch((
    error,
  ) => error);
  return {
    result,
    requests: fetch.requests,
    header: (name) => fetch.requests.at(-1).headers.get(name),
    tree: () => parseTree(fetch.requests.at(-1).body),
  };
}
export const status = (code, headers = {}) => new Response("", { status: code, headers });
