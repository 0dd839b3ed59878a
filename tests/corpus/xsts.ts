// Usage: xsts.ts CHECK SUITE. Runs the round trip of the W3C XML Schema test suite, and holds it to the known failures.
import { ROOT, run } from "../support/project.ts";
import { XSTS_FAILURES } from "./xsts_failures.ts";

const [check, suite] = Deno.args;
const args = ["run", "-A", "--config", "deno.json", check, suite, "--lossless"];
const { stdout, stderr } = await run(Deno.execPath(), args, { cwd: ROOT, signal: undefined });
const score = /^(\d+) passed, \d+ failed$/m.exec(stdout);
const failures = new Map([...stdout.matchAll(/^FAIL (\S+): (.*)/gm)].map(([, id, cause]) => [id, cause]));
const problems = [
  ...score?.[1] >= 14_000 ? [] : [`fewer than 14,000 pass: ${stderr}`],
  ...[...failures].filter(([id]) => !(id in XSTS_FAILURES)).map(([id, cause]) => `${id}: ${cause}`),
  ...Object.keys(XSTS_FAILURES).filter((id) => !failures.has(id)).map((id) => `${id} is listed but passes`),
];
for (const problem of problems) console.log(`FAIL ${problem}`);
console.log(`W3C suite: ${score?.[1]} instances survive the round trip, and ${failures.size} do not`);
Deno.exit(problems.length ? 1 : 0);
