const process = require("node:process");
const { SoapFault } = require("wsdl2ts/runtime");
const { createClient } = require("./src/shared/bundle.js");

it("calls the shop", async () => {
  const client = createClient({ endpoint: process.env.ENDPOINT });
  const order = { id: 7n, customer: "Ada", total: "9.50", scan: new Uint8Array([1, 2, 3]) };
  expect(await client.SaveOrder(order)).toStrictEqual(order);
  await expect(client.GetOrder({ id: 404n })).rejects.toBeInstanceOf(SoapFault);
});
