import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeKeys } from "../support/keys.ts";
import { moduleOf, through, tsc } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const expects = (type) => `xmlns:m="http://www.w3.org/2005/05/xmlmime" m:expectedContentTypes="${type}"`;
const stub = await moduleOf(
  echoWsdl(
    `<sequence><element name="scan" type="base64Binary" ${expects("application/pdf")}/>
    <element name="photo" type="base64Binary" minOccurs="0" maxOccurs="2" ${expects("image/*")}/></sequence>`,
  ),
  { bundle: true },
);
const BYTES = Uint8Array.of(1, 2, 3);

Deno.test("with mtom, a Blob is sent as it is, with the type that the schema expects, and the reply is MTOM too", async () => {
  let received;
  const handler = stub.createHandler({ Op: (input, { attachments }) => (received = attachments, input) }, {
    understands: true,
  });
  for (const signing of [[], [stub.sign(makeKeys())]]) {
    const fetch = through(handler);
    const input = { scan: new Blob([BYTES]), photo: [new Blob([BYTES], { type: "image/png" }), BYTES] };
    const attachments = [{ id: "note", bytes: new File([BYTES], "a.txt", { type: "text/plain" }) }];
    const reply = await stub.createClient({ fetch, plugins: [stub.mtom(), ...signing] }).Op.withResponse(input, {
      attachments,
    });
    assert.deepEqual(reply.body, { scan: BYTES, photo: [BYTES, BYTES] });
    assert.deepEqual(received.map(({ contentType }) => contentType), [
      "text/plain",
      "application/pdf",
      "image/png",
      "application/octet-stream",
    ]);
    assert.equal(fetch.requests[0].body instanceof Blob, !signing.length);
    assert.match(reply.response.headers.get("content-type"), /^multipart\/related.*xop\+xml/);
    assert.equal(reply.attachments.length, 3);
  }
  await assert.rejects(
    stub.createClient().Op({ scan: new Blob([]) }),
    /scan: is a Blob, which needs the mtom\(\) plugin/,
  );
});

Deno.test("only a client with mtom takes a Blob by its types, and results stay bytes", async () => {
  for (const entry of ["mod.ts", "bundle.js"]) {
    writeFileSync(
      join(stub.folder, `use_${entry.replace(/\..*/, "")}.ts`),
      `import { createClient, log, mtom, type SoapClient, type SoapClientOptions, type SoapPlugin } from "./${entry}";
      const client = createClient({ plugins: [log(), mtom()] });
      const attachments = [{ id: "a", bytes: new Blob([]) }];
      export const scan: Promise<Uint8Array> = client.Op({ scan: new Blob([]) }, { attachments }).then((each) => each.scan);
      export const plain: SoapClient = client;
      export const double: typeof client = plain;
      export const grown = [mtom()];
      grown.push(log());
      export const reply = client.Op.withResponse({ scan: new Blob([]) });
      const plugins: SoapPlugin[] = [mtom()];
      export const later = (options: SoapClientOptions<"Port">): SoapClient => createClient<"Port">({ ...options, plugins });
      export const passed = (options: SoapClientOptions<"Port">): ReturnType<typeof createClient> => createClient(options);
      export const own = createClient({ plugins: [{ send: (request, next) => next(request) }] });
      // @ts-expect-error: there is no mtom
      createClient({ plugins: [log()] }).Op({ scan: new Blob([]) });`,
    );
  }
  await tsc(stub.folder, { allowImportingTsExtensions: true, noEmit: true });
});
