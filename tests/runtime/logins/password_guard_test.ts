import assert from "node:assert/strict";
import { PasswordGuard } from "../../../runtime/logins/password_guard.ts";

/** For each attempt, such as "A refused", whether the password was tried. */
async function tried(...attempts: string[]) {
  const guard = new PasswordGuard();
  const outcomes = [];
  for (const [operation, verdict] of attempts.map((attempt) => attempt.split(" "))) {
    const isRefused = { refused: true, accepted: false }[verdict];
    outcomes.push(
      !!await guard.attempt("http://a/", operation, () => Promise.resolve({ response: new Response(), isRefused })),
    );
  }
  return outcomes;
}

Deno.test("a lack of rights holds back neither another operation, nor a password that has worked", async () => {
  assert.deepEqual(await tried("A refused", "A refused", "B accepted", "A refused", "A accepted"), [
    true,
    false,
    true,
    true,
    true,
  ]);
});

Deno.test("refusals of three operations in a row hold back all, and an attempt with no verdict counts for nothing", async () => {
  assert.deepEqual(await tried("A refused", "B refused", "C refused", "D accepted"), [true, true, true, false]);
  assert.deepEqual(await tried("A accepted", ...Array(4).fill("A refused")), [true, true, true, true, false]);
  assert.deepEqual(await tried("A accepted", ...Array(3).fill("F refused"), "B accepted"), Array(5).fill(true));
  assert.deepEqual(await tried(...Array(4).fill("A untried")), Array(4).fill(true));
});
