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

const verdictOf = (isRefused) => () => Promise.resolve({ response: new Response(), isRefused });

Deno.test("an attempt waits for the first one's verdict", async () => {
  const guard = new PasswordGuard();
  const first = Promise.withResolvers();
  const attempts = [guard.attempt("http://a/", "A", () => first.promise), guard.attempt("http://a/", "A", assert.fail)];
  setTimeout(() => first.resolve(verdictOf(true)()), 30);
  assert.deepEqual((await Promise.all(attempts)).map(Boolean), [true, false]);
});

Deno.test("a first attempt that was dropped with its timers holds up the others for five seconds at most", async () => {
  const guard = new PasswordGuard();
  guard.attempt("http://a/", "A", () => new Promise(() => {}));
  const { now } = Date;
  Date.now = () => now() + 5000;
  try {
    assert.ok(await guard.attempt("http://a/", "A", verdictOf(false)));
  } finally {
    Date.now = now;
  }
});

Deno.test("refusals are remembered for 1,000 URLs", async () => {
  const guard = new PasswordGuard();
  for (let i = 0; i <= 1000; i++) guard.refuse(`http://a/${i}`, "A");
  assert.equal(await guard.attempt("http://a/1", "A", verdictOf(false)), undefined);
  assert.ok(await guard.attempt("http://a/0", "A", verdictOf(false)));
});
