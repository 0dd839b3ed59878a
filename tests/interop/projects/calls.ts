// Copied beside each project's soap/. It has no bigint literal, which takes ES2020.
import { createClient, SoapFault } from "./soap/mod";

/** Gets a list, an order and a fault. */
export async function report(endpoint: string): Promise<string> {
  const client = createClient({ endpoint, soapHeaders: { session: { token: "Zoë" } } });
  const { orders } = await client.ListOrders({ count: 405 });
  const ids = (orders.order ?? []).map(({ id }) => id);
  const [order, missing] = await Promise.all(
    [...ids.slice(7, 8), ...ids.slice(404)].map((id) =>
      client.GetOrder({ id }).then(
        ({ id, customer, total }) => `${typeof id} ${id} ${customer} ${total}`,
        (error: unknown) => error instanceof SoapFault ? error.reason : String(error),
      )
    ),
  );
  return `${order}; ${missing}`;
}

/** Never run. A compiler that lets one of these through reports its directive as unused. */
export async function wrong(): Promise<number> {
  const client = createClient();
  // @ts-expect-error: no such port
  createClient({ port: "Invoices" });
  // @ts-expect-error: headers are text
  createClient({ headers: 1 });
  // @ts-expect-error: a token is text
  createClient({ soapHeaders: { session: { token: 1 } } });
  // @ts-expect-error: an id is a bigint
  await client.GetOrder({ id: true });
  // @ts-expect-error: the id is missing
  await client.GetOrder({});
  // @ts-expect-error: a timeout is a number
  await client.ListOrders({}, { timeoutMs: "1" });
  // @ts-expect-error: the result is not a number
  return await client.ListOrders({});
}
