import assert from "node:assert/strict";
import { LIST_START, ORDER_REPLY, ORDER_XML, reply } from "../../support/orders.ts";
import { call, stub } from "../../support/plugins.ts";
import { answering, bytesOf, listen } from "../../support/project.ts";

const { basicAuth, createClient, log, usernameToken } = stub;

Deno.test("log shows the XML both ways, with secrets masked", async () => {
  const entries = [];
  const plugins = [
    log({ write: (entry) => entries.push(entry), mask: ["total"] }),
    basicAuth({ username: "me", password: "hunter2" }),
    usernameToken({ username: "me", password: "hunter2" }),
  ];
  const answer = new Response(
    reply(
      "GetOrder",
      ORDER_XML.replace("Ada", "Ada hunter2"),
      '<o:SessionId key="hunter3"><a><![CDATA[<hunter4>]]></a></o:SessionId>',
    ),
    { headers: { "set-cookie": "s=hunter5" } },
  );
  const { result } = await call(plugins, [answer], {
    soapHeaders: { session: { token: "hunter6" } },
    endpoint: "http://127.0.0.1/?api_key=hunter7",
  });
  assert.equal(result.total, "9.50");
  assert.doesNotMatch(entries.join(), RegExp(`hunter|9\\.50|${btoa("me:hunter2")}`));
  assert.match(entries[0], /^> GetOrder POST [^]*Username>me<[^]*id>1</);
  assert.match(entries[1], /^< GetOrder 200[^]*<customer>Ada \*\*\*<\/customer>/);
});

Deno.test("log does not hold up a stream", async () => {
  const entries = [];
  const body = new ReadableStream({
    start: (controller) => controller.enqueue(bytesOf(`${LIST_START}<order>${ORDER_XML}</order>`)),
  });
  const client = createClient({ fetch: answering(body), plugins: [log({ write: (entry) => entries.push(entry) })] });
  for await (const _ of client.ListOrders.stream({}, ["orders", "order"])) break;
  assert.match(entries[1], /Ada/);
});

/** What is logged of a call whose reply has this body. */
async function logged(body: string, options = {}) {
  let text = "";
  await call([log({ write: (entry) => text += entry })], [new Response(body)], options);
  return text;
}

Deno.test("log finds secrets in XML inside a string, at any depth, and in other text", async () => {
  const escape = (xml) => xml.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
  const login = '<login user="visible" apiKey="HIDDEN1"><password>HIDDEN2</password></login>';
  const bodies = [
    `<a><![CDATA[${login}]]></a>`,
    `<a>${escape(login)}</a>`,
    `<a>${login.replaceAll("<", "&#x3C;")}</a>`,
    `<a b="${escape(login)}"/>`,
    `<a><![CDATA[<b>${escape(`<c>${escape(login)}</c>`)}</b>]]></a>`,
    `<a><!-- ${login} --></a>`,
    `<a>${escape(login).slice(0, -29)}`,
    '<a>visible<param name="Password">HIDDEN</param><add key="api_key" value="HIDDEN"/></a>',
    '<a>{"user": "visible", "password": "HIDDEN \\" HIDDEN"}</a>',
    '<a>{"next": "/visible?back=/?token=HIDDEN"}</a>',
    `<a>visible password="HID HID" Pwd = HID; Pwd='a;HID' Pwd=my HID; /?code=HID /?to=%3Ftoken%3DHID ftp://a:HID@HID@b</a>`,
    "<a>Server=visible;Pwd=HIDDEN;</a>",
    "<a>https://ada:HIDDEN@visible.example.com/?x=1&amp;sig=HIDDEN</a>",
    '<a><token>HIDDEN&amp;3</token><echo of="HIDDEN&#38;3">visible <![CDATA[HIDDEN&3]]></echo></a>',
  ];
  for (const body of bodies) {
    const text = await logged(body);
    assert.doesNotMatch(text, /HID/, body);
    assert.match(text, /visible/, body);
  }
  const harmless = `<a sortKey="1">${escape('<b c="d">e &amp; f</b>')}</a>`;
  assert.ok((await logged(harmless)).endsWith(harmless));
});

Deno.test("log masks the headers and parameters that gateways take keys in", async () => {
  const names = ["Ocp-Apim-Subscription-Key", "X-Auth-Key", "X-Auth", "X-Functions-Key", "X-Hub-Signature"];
  const headers = Object.fromEntries(names.map((name) => [name, `HIDDEN ${name}`]));
  const endpoint = "http://127.0.0.1:9/?subscription-key=HIDDEN&page=2";
  const text = await logged(ORDER_REPLY, { headers, endpoint });
  assert.doesNotMatch(text, /HIDDEN/);
  assert.match(text, /page=2/);
});

Deno.test("log writes no control character raw", async () => {
  assert.match(await logged("\x1b[31m\u009b\rred\r\n"), /&#27;\[31m&#155;&#13;red\r\n$/);
});

Deno.test("log does not change what a call gives", async () => {
  const plugins = [log({ write() {} })];
  const refusal = new Response("No", { status: 403, statusText: "Certificate required" });
  assert.equal((await call(plugins, [refusal])).result.message, "HTTP 403: Certificate required");
  await using server = listen(() => new Response(ORDER_REPLY));
  const { response } = await createClient({ endpoint: server.url, plugins }).GetOrder.withResponse({ id: 1n });
  assert.deepEqual([response.url, response.status], [server.url, 200]);
});

Deno.test("log shows why a login failed, without the token or a challenge's own secrets", async () => {
  const entries = [];
  const challenge = 'Negotiate YIIhunter2==, Bearer error_description="t0k3n-1 expired", Digest nonce="hunter3"';
  const refusal = () => new Response(null, { status: 401, headers: { "www-authenticate": challenge } });
  const write = (entry) => entries.push(entry);
  await call([stub.bearerAuth("t0k3n-1"), log({ write })], [refusal()]);
  assert.match(entries[1], /Negotiate \*\*\*, Bearer error_description="\*\*\* expired", Digest nonce="\*\*\*"/);
  await call([log({ write, mask: ["WWW-Authenticate"] })], [refusal()]);
  assert.match(entries[3], /www-authenticate: \*\*\*\n/);
});
