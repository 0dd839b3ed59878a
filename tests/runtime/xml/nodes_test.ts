import assert from "node:assert/strict";
import { limitsOf } from "../../../runtime/limits.ts";
import { elementAt } from "../../../runtime/xml/nodes.ts";
import { readEditable } from "../../../runtime/xml/source.ts";

for (const item of ["<b/>", "<!---->", "<?p?>"]) {
  Deno.test(`each ${item} counts against limits.keptElements`, () => {
    const read = (count) => readEditable(`<a>${item.repeat(count)}</a>`, [], limitsOf({ keptElements: 3 }));
    assert.equal(elementAt(read(2)).content.length, 2);
    assert.throws(() => read(3), /limits.keptElements/);
  });
}

Deno.test("text that sections split is kept as one string", () => {
  assert.deepEqual(elementAt(readEditable("<a>1<![CDATA[2]]>3</a>")).content, ["123"]);
});
