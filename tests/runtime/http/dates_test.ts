import assert from "node:assert/strict";
import { parseHttpDate } from "../../../runtime/http/dates.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { call, status, stub } from "../../support/plugins.ts";

Deno.test("every form of an HTTP date is read as GMT, and nothing else is a date", () => {
  const dates = [
    "Tue, 05 Mar 2030 07:08:09 GMT",
    "Tuesday, 05-Mar-30 07:08:09 GMT",
    "Tue Mar  5 07:08:09 2030",
    "5 MARCH 2030 7:8:9",
  ];
  for (const text of dates) assert.equal(parseHttpDate(text), Date.UTC(2030, 2, 5, 7, 8, 9), text);
  assert.equal(parseHttpDate("01-Jan-69 00:00:00"), Date.UTC(2069, 0, 1));
  assert.equal(parseHttpDate("01-Jan-70 00:00:00"), 0);
  const others = [
    "",
    "0",
    "-1",
    "2030",
    "5 Mar 2030",
    "30 Feb 2030 00:00:00",
    "5 Mar 2030 24:00:00",
    "5 Mar 1600 0:0:0",
  ];
  for (const text of others) assert.equal(parseHttpDate(text), NaN, text);
});

Deno.test("a cookie's last valid Expires or Max-Age counts", async () => {
  const past = "Thu, 01 Jan 1970 00:00:01 GMT";
  const rows = [
    ["Expires=0", "sid=1"],
    ["Expires=Fri, 01-Jan-55 00:00:00 GMT", "sid=1"],
    [`Expires = ${past}; Expires=never`, null],
    [`Max-Age=60; Max-Age=soon; Expires=${past}`, "sid=1"],
    ["Max-Age=0", null],
  ];
  for (const [attributes, expected] of rows) {
    const plugins = [stub.cookieJar()];
    await call(plugins, [new Response(ORDER_REPLY, { headers: { "set-cookie": `sid = 1; ${attributes}` } })]);
    assert.equal((await call(plugins)).header("cookie"), expected, attributes);
  }
});

Deno.test("a distant Retry-After ends the attempts, and one that is no date does not", async () => {
  for (const [value, attempts] of [["Sun Mar  5 07:08:09 2062", 1], ["2062-03-05T07:08:09Z", 1], ["soon 2062", 2]]) {
    const { requests } = await call([stub.retry({ delayMs: 1 })], [status(503, { "retry-after": value })]);
    assert.equal(requests.length, attempts, value);
  }
});
