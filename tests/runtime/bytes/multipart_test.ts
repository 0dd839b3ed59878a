import assert from "node:assert/strict";
import fc from "fast-check";
import { DecodeError } from "../../../runtime/errors.ts";
import { readMultipart } from "../../../runtime/bytes/multipart.ts";
import { edits, mutate, settings } from "../../support/fuzz.ts";
import { bytesOf } from "../../support/project.ts";

Deno.test("the multipart reader keeps each part's bytes, and fails only with DecodeError", () => {
  const content = fc.string({ unit: fc.constantFrom("\r\n", "\n", "\r", "--", "--b", "--bx", "x", " ") }).filter((
    text,
  ) => !/(^|\n)--b(--|[ \r]*(\n|$))/.test(text));
  fc.assert(
    fc.property(fc.array(content, { minLength: 1 }), edits, (contents, changes) => {
      const body = `${
        contents.map((text, i) => `--b\r\n${i % 2 ? `Content-ID: <${i}>\r\n` : ""}\r\n${text}\r\n`).join("")
      }--b--`;
      const read = (text) => readMultipart(bytesOf(text), "multipart/related; boundary=b").map(({ bytes }) => bytes);
      assert.deepEqual(read(body), contents.map(bytesOf));
      try {
        read(mutate(body, changes));
      } catch (error) {
        assert.ok(error instanceof DecodeError, error);
      }
    }),
    settings(),
  );
});
