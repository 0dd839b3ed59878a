import assert from "node:assert/strict";
import { join } from "node:path";
import { compile } from "../../codegen/compile.ts";
import { CONSTRUCTS } from "../../fixtures/constructs.ts";
import { wsdlFor } from "../support/constructs.ts";
import { folderOf } from "../support/project.ts";
import { envelope } from "../support/wsdl.ts";
import { roundTrip, validate } from "../support/xmllint.ts";

for (const [name, construct] of Object.entries(CONSTRUCTS)) {
  Deno.test(`xmllint accepts the built samples and the expected XML of: ${name}`, async () => {
    const service = await compile({ wsdl: join(folderOf({ "a.wsdl": wsdlFor(construct) }), "a.wsdl"), validate: true });
    const { samples } = roundTrip(service);
    const written = (children, attributes = "") => ({
      ...samples[0],
      xml: envelope(`<t:Op ${attributes}>${children}</t:Op>`),
    });
    samples.push(...construct.samples.map(([, children, attributes]) => written(children, attributes)));
    assert.deepEqual(validate(service, samples), { valid: samples.length, failures: [] });
    assert.equal(validate(service, [{ ...samples[0], xml: envelope("<t:nope/>") }]).valid, 0);
  });
}
