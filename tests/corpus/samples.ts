// Usage: samples.ts INDEX [GROUP]. Round-trips and validates a minimal and a full sample of every message.
import { compile } from "../../codegen/compile.ts";
import { roundTrip, validate } from "../support/xmllint.ts";
import { entriesOf } from "./entries.ts";

const total = { operations: 0, decoded: 0, valid: 0, failed: 0 };
for (const { name, options } of entriesOf(Deno.args[0], Deno.args[1])) {
  const service = await compile({ ...options, validate: true });
  const { operations, samples, failures } = roundTrip(service);
  const checked = validate(service, samples);
  failures.push(...checked.failures);
  console.log(`${name}: ${operations} operations, ${samples.length} samples round-trip, ${checked.valid} validate`);
  if (checked.schemaError) console.log(`  xmllint cannot compile its schemas: ${checked.schemaError}`);
  for (const failure of failures.slice(0, 3)) console.log(`  FAIL ${failure}`);
  total.operations += operations;
  total.decoded += samples.length;
  total.valid += checked.valid;
  total.failed += failures.length;
}
console.log(
  `${total.operations} operations: ${total.decoded} samples round-trip, ${total.valid} validate, ${total.failed} fail`,
);
Deno.exit(total.failed || !total.valid ? 1 : 0);
