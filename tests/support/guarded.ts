// A handler of fixtures/orders.wsdl behind guards, and its callers, with no network.
import { ORDER, ORDER_REPLY } from "./orders.ts";
import { addonOf, answering, fixture } from "./project.ts";

const stub = await fixture("orders", { with: ["guards", "tokens", "verify", "xmlenc"] });
/** The generated module with its add-ons for WS-Security. */
export const secured = Object.assign(
  { ...stub },
  ...await Promise.all(["guards", "tokens", "verify", "xmlenc"].map((name) => addonOf(stub, name))),
);

/** A handler that notes its `calls`, and what its owner `hears`. */
export function guarded(plugins, options = {}) {
  const [calls, hears] = [[], []];
  const SaveOrder = (order, context) => {
    calls.push({ order, ...context });
    if (context.operation === "GetOrder") context.replyHeaders.quota = 7;
    if (order.id === 404n) throw new stub.SoapFault({ reason: `No order for ${order.customer}` });
    return order;
  };
  const note = (error) => hears.push(error.message);
  const handler = stub.createHandler({
    SaveOrder,
    GetOrder: (input, context) => SaveOrder({ ...ORDER, ...input }, context),
  }, {
    plugins,
    onWarning: note,
    onError: note,
    ...options,
  });
  const fetch = (url, init) => handler(new Request(url, init));
  /** Gives the text of the reply to an envelope. */
  const post = async (body, headers = {}) =>
    await (await fetch("http://127.0.0.1/", { method: "POST", body, headers })).text();
  return { calls, hears, handler, fetch, post };
}

/** The request that a client with these plugins sends for an order. With `soapHeaders`, it is a GetOrder. */
export async function requestBy(plugins, options = {}, order = ORDER) {
  const fetch = answering(ORDER_REPLY);
  const client = stub.createClient({ fetch, plugins, ...options });
  const call = options.soapHeaders ? client.GetOrder({ id: order.id }) : client.SaveOrder(order, options.call);
  await call.catch((error) => {
    if (!fetch.requests.length) throw error;
  });
  return fetch.requests[0];
}

/** The envelope of that request. */
export const envelopeBy = async (...args) => (await requestBy(...args)).body;

/** The pattern of an element of a local name, with any prefix. */
export const elementPattern = (local: string) => RegExp(`<(\\w+:|)${local}\\b[^]*?</\\1${local}>`);
