import assert from "node:assert/strict";
import { checkPasswordOptions, isRightPassword, isSameSecret } from "../../../runtime/http/passwords.ts";

const reversed = (password) => [...password].reverse().join("");

Deno.test("a secret is the same only in each character and in its length", () => {
  const others = ["abd", "bbc", "ab", "abca", "abcabc", "abc\0", ""];
  assert.deepEqual(others.filter((sent) => isSameSecret(sent, "abc")), []);
  assert.ok(isSameSecret("abc", "abc"));
});

Deno.test("a guard takes exactly one of passwordOf and check, as a function", () => {
  const given = () => true;
  for (const options of [undefined, {}, { passwordOf: new Map() }, { passwordOf: given, check: given }]) {
    assert.throws(() => checkPasswordOptions(options), TypeError);
  }
  checkPasswordOptions({ check: given, passwordOf: undefined });
});

Deno.test("an empty password never passes", async () => {
  assert.equal(await isRightPassword({ check: () => true }, "a", ""), false);
  assert.equal(await isRightPassword({ passwordOf: () => "" }, "a", "digest", () => "digest"), false);
});

Deno.test("only a string is a password, so a prototype's member is none", async () => {
  assert.equal(await isRightPassword({ passwordOf: (name) => ({})[name] }, "constructor", "no such user"), false);
});

Deno.test("check lets a caller in only by giving true", async () => {
  const passes = (verdict) => isRightPassword({ check: () => Promise.resolve(verdict) }, "a", "b");
  assert.deepEqual([await passes(true), await passes("false"), await passes({})], [true, false, false]);
});

Deno.test("a digest is compared with that of the stored password, and is refused where there is only check", async () => {
  const passwordOf = () => "abc";
  assert.equal(await isRightPassword({ passwordOf }, "a", "cba", reversed), true);
  assert.equal(await isRightPassword({ passwordOf }, "a", "abc", reversed), false);
  assert.equal(await isRightPassword({ check: () => true }, "a", "cba", reversed), false);
});

Deno.test("passwordOf and check may be methods of an object", async () => {
  const passwordOf = function () {
    return this.stored;
  };
  const check = function (_, sent) {
    return sent === this.stored;
  };
  for (const users of [{ passwordOf }, { check }]) {
    assert.ok(await isRightPassword({ ...users, stored: "b" }, "a", "b"));
  }
});
