// Copied beside a soap/ that was generated with --server --with enums,xml.
import "./soap/enums";
import { createClient, createHandler } from "./soap/mod";
import { fromXml, toXml } from "./soap/xml";

/** Gets an order from the shop, and passes it as XML through a handler of its own. */
export async function report(endpoint: string): Promise<string> {
  const client = createClient({ endpoint });
  const { orders } = await client.ListOrders({ count: 1 });
  const body = await toXml(client.SaveOrder, orders.order![0]);
  const handler = createHandler({ SaveOrder: (order) => order });
  const request = new Request(endpoint, { method: "POST", headers: { "content-type": "text/xml" }, body });
  const { customer, total } = await fromXml(client.SaveOrder, await (await handler(request)).text());
  return `${customer} ${total}`;
}

// @ts-expect-error: the result is not an order
createHandler({ SaveOrder: () => ({ id: true }) });
