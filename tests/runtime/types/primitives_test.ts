import assert from "node:assert/strict";
import fc from "fast-check";
import { double } from "../../../runtime/types/primitives.ts";
import { settings } from "../../support/fuzz.ts";

Deno.test("the quick ways to read and write a number give what the plain ones do", () =>
  fc.assert(
    fc.property(
      fc.nat(2 ** 31).map(String),
      fc.nat(99999).map(String),
      fc.integer({ min: 0, max: 5 }),
      (whole, fraction, digits) => {
        const text = `${whole}.${fraction.padStart(5, "0").slice(0, digits)}`;
        assert.deepEqual([double.read(text), double.write(+text), double.write(+fraction / 100)], [
          +text,
          `${+text}`,
          `${+fraction / 100}`,
        ]);
      },
    ),
    settings(),
  ));
