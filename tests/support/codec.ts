import assert from "node:assert/strict";
import { answering, moduleOf } from "./project.ts";
import { echoWsdl, envelope } from "./wsdl.ts";

/** Reads and writes a type. `read` also checks that `strict` refuses exactly what gives a warning. */
export async function codecOf(content: string, globals = "", options = {}) {
  const { createClient } = await moduleOf(
    echoWsdl(content, globals).replace('element="t:Op"', 'element="t:In"').replace(
      "</schema>",
      '<element name="In"><complexType/></element></schema>',
    ),
    options,
  );
  const writer = await moduleOf(echoWsdl(content, globals), options);
  return {
    async read(children: string, attributes = "") {
      const fetch = answering(envelope(`<OpResponse xmlns="urn:t" ${attributes}>${children}</OpResponse>`));
      const warnings = [];
      const value = await createClient({ fetch, onWarning: ({ path }) => warnings.push(path) }).Op();
      assert.deepEqual(await createClient({ fetch }).Op(), value);
      const strict = createClient({ fetch, strict: true }).Op();
      if (warnings.length) await assert.rejects(strict, { name: "DecodeError", path: warnings[0] });
      else assert.deepEqual(await strict, value);
      return [value, warnings];
    },
    async write(value, clientOptions = {}) {
      const fetch = answering(envelope("<t:OpResponse/>"));
      await writer.createClient({ fetch, ...clientOptions }).Op(value);
      return fetch.requests[0].body;
    },
  };
}
