// Messages and an implementation for fixtures/orders.wsdl.
import { envelope } from "./wsdl.ts";

export const ORDER = { id: 1n, customer: "Ada", total: "9.50" };
export const ORDER_XML = "<id>1</id><customer>Ada</customer><total>9.50</total>";

export function reply(operation: string, content: string, header = ""): string {
  return envelope(`<${operation}Response xmlns="urn:example:orders">${content}</${operation}Response>`, header);
}

export const ORDER_REPLY = reply("GetOrder", ORDER_XML);
export const [LIST_START, LIST_END] = reply("ListOrders", "<orders>|</orders>").split("|");

export function shop(SoapFault) {
  return {
    GetOrder({ id }, { soapHeaders, replyHeaders }) {
      if (id === 404n) {
        throw new SoapFault({ code: "Client", reason: "No such order", faultName: "NotFound", detail: { id } });
      }
      replyHeaders.quota = 7;
      return { ...ORDER, id, customer: soapHeaders.session?.token ?? "Ada" };
    },
    SaveOrder: (order) => order,
    ListOrders: ({ count = 2 }) => ({
      orders: { order: Array.from({ length: count }, (_, i) => ({ ...ORDER, id: BigInt(i) })) },
    }),
  };
}
