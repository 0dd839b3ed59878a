import assert from "node:assert/strict";
import { stub } from "../../support/plugins.ts";

// The port Orders of fixtures/orders.wsdl is at http://localhost:8080/orders.
const other = (address) => ({ port: "Other", address });
const wsdlWith = (...pieces) =>
  JSON.stringify({ documents: [pieces, ["<?xml version='1.0' encoding='latin1'?><schema/>"]] });

async function get(url, options) {
  const response = await stub.createHandler({}, options)(new Request(url));
  return response.ok ? await response.text() : response.status;
}

Deno.test("the WSDL's imports lead to the handler, which serves them as UTF-8", async () => {
  const wsdl = wsdlWith(0, " ", 1);
  assert.equal(await get("http://a/b?WSDL", { wsdl }), "http://a/b?wsdl http://a/b?document=1");
  assert.equal(await get("http://a/b?document=1", { wsdl }), '<?xml version="1.0" encoding="UTF-8"?><schema/>');
});

Deno.test("only the listed documents are served", async () => {
  for (const query of ["?document=2", "?document=length", "?document=-1", ""]) {
    assert.equal(await get(`http://a/b${query}`, { wsdl: wsdlWith("a") }), 405);
  }
  assert.equal(await get("http://a/b?document=0", { wsdl: "<a/>" }), 405);
});

Deno.test("`address` takes the place of the request's URL, and stays text", async () => {
  const wsdl = wsdlWith({ port: "Orders", address: "" }, " ", 1);
  const address = "https://public/o?a=1&b";
  assert.equal(
    await get("http://inner/?wsdl", { wsdl, address }),
    "https://public/o?a=1&amp;b https://public/o?document=1",
  );
  const text = '<s:address location="http://old/"/>';
  assert.match(
    await get("http://inner/?wsdl", { wsdl: text, address: new URL("https://public/o") }),
    /"https:\/\/public\/o"/,
  );
});

Deno.test("another port keeps its place beside the handler's own", async () => {
  const cases = [
    ["http://localhost:8080/orders", "https://p/soap/shop", "https://p/soap/shop"],
    ["https://localhost:8443/orders", "https://p/soap/shop", "https://p/soap/shop"],
    ["http://localhost:8080/orders?v=2", "https://p/orders", "https://p/orders?v=2"],
    ["http://localhost:8080/stock", "https://p/soap/orders", "https://p/soap/stock"],
    ["http://localhost:8080/stock", "https://p/soap/shop", "https://p/stock"],
    ["jms:queue:stock", "https://p/orders", "jms:queue:stock"],
  ];
  for (const [written, address, moved] of cases) {
    assert.equal(await get("http://inner/?wsdl", { wsdl: wsdlWith(other(written)), address }), moved);
  }
});

Deno.test("`address` may name each port's", async () => {
  const wsdl = wsdlWith({ port: "Orders", address: "" }, " ", other("http://localhost/b"));
  const address = { Orders: "https://p/a", Other: new URL("https://q/b") };
  assert.equal(await get("http://inner/?wsdl", { wsdl, address }), "https://p/a https://q/b");
});

Deno.test("an `address` that no client could call is refused", () => {
  for (const address of ["/orders", "ftp://p/", { Orders: "p/orders" }]) {
    assert.throws(() => stub.createHandler({}, { address, wsdl: "<a/>" }), /TypeError: `address`/);
  }
  stub.createHandler({}, { address: "127.0.0.1" });
});
