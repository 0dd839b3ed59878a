import assert from "node:assert/strict";
import { translatePattern } from "../../../codegen/resolve/pattern.ts";
import { unicodePattern } from "../../../runtime/json/unicode_pattern.ts";
import { re2Of } from "../../support/json_schemas.ts";

Deno.test("a pattern matches the same texts with the v flag, with the u flag and in RE2", () => {
  const patterns = [
    "[a-z-[aeiou]]+",
    "[^\\w&-[1]]",
    "[\\w\\s#-%]*",
    "\\i\\c*",
    "[^\\S@]|a--b",
    "[+\\-/]",
    "[a-z-[b-y-[c]]]",
    "[a-[a]]|\\p{IsCyrillic}",
    "[\\^\\]\\-a-[a]]",
  ];
  const texts = ["", "a", "b", "c", "bcd", "1", "&", "$", " ", "@", "a--b", "-", "^", "]", "é:x", "я", "😀", "\n"];
  for (const source of patterns.map(translatePattern)) {
    const expected = texts.filter((text) => RegExp(`^(?:${source})$`, "v").test(text));
    const [flat, re2] = [RegExp(unicodePattern(source), "u"), re2Of(unicodePattern(source))];
    assert.deepEqual(texts.filter((text) => flat.test(text)), expected, source);
    assert.deepEqual(texts.filter((text) => re2.matches(text)), expected, source);
  }
});

Deno.test("only a count that RE2 refuses is loosened", () => {
  const loosened = {
    "a{1000}b{2,1000}": "a{1000}b{2,1000}",
    "a{1,1001}b{0,4000}": "a+b*",
    "(?:a{100}b){10}": "(?:a{100}b){10}",
    "(?:(?:a{100})b){11}c{11}": "(?:(?:a{100})b)+c{11}",
  };
  for (const [source, expected] of Object.entries(loosened)) {
    assert.equal(unicodePattern(source), `^(?:${expected})$`);
    re2Of(unicodePattern(source));
  }
});
