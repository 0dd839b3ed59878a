// Each operation's input and output as a Standard Schema and a Standard JSON Schema (standardschema.dev).
import { withoutPath } from "../refusals.ts";
import { Encoder } from "../codec/encoder.ts";
import { slotOf } from "../codec/link.ts";
import { EncodeError } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Message, Operation, Service } from "../tables.ts";
import { type JsonGuard, type JsonIssue, JsonReader } from "./from_json.ts";
import { SchemaWriter } from "./json_schema.ts";
import { wholeFieldOf } from "./layout.ts";

/** Checks JSON and turns it into a `Value`, for any library that takes a Standard Schema. */
export interface $Schema<Value> {
  /** The interface that those libraries use. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: "wsdl2ts";
    readonly validate: (json: unknown) =>
      | { readonly value: Value; readonly issues?: undefined }
      | { readonly issues: ReadonlyArray<{ readonly message: string; readonly path: ReadonlyArray<string | number> }> };
    /** Both describe the JSON, for the target `draft-2020-12` or `draft-07`. */
    readonly jsonSchema: Record<"input" | "output", (options: { readonly target: string }) => Record<string, unknown>>;
    readonly types?: { readonly input: unknown; readonly output: Value };
  };
}

/** Each draft's URI, and its name for the definitions. */
const DRAFTS: Record<string, [uri: string, definitions: string]> = {
  "draft-2020-12": ["https://json-schema.org/draft/2020-12/schema", "$defs"],
  "draft-07": ["http://json-schema.org/draft-07/schema#", "definitions"],
};

/** The message of a result, or `undefined` where that is `void`. */
export function resultMessageOf({ output }: Operation): Message | undefined {
  return output?.empty ? undefined : output;
}

/** The operations of a port, then those that only other ports have. */
export function operationsByName({ ports }: Service, first?: string): Map<string, Operation> {
  const operations = new Map<string, Operation>();
  for (const port of [...ports.filter(({ name }) => name === first), ...ports]) {
    for (const each of port.operations) if (!operations.has(each.name)) operations.set(each.name, each);
  }
  return operations;
}

/** What only writing shows, such as the order within mixed content. */
function issuesOfWriting(message: Message, value: unknown): JsonIssue[] {
  try {
    // An element's name is no part of its value.
    new Encoder({}).property(slotOf({ ...wholeFieldOf(message), local: "value" }), value);
    return [];
  } catch (error) {
    if (!(error instanceof EncodeError)) throw error;
    const steps = error.path.match(/\[\d+\]|(\{[^}]*\}|[^.[])+/g) ?? [];
    const path = steps.map((step) => step[0] === "[" ? +step.slice(1, -1) : step);
    return [{ message: withoutPath(error), path }];
  }
}

/** A message's value for some JSON, or all that is wrong with the JSON. JSON from anybody has a `guard`. */
export function validateJson(
  message: Message | undefined,
  json: unknown,
  guard?: Omit<JsonGuard, "isEncoded">,
): { value: unknown; issues?: undefined } | { issues: JsonIssue[] } {
  if (!message) {
    return (json ?? null) === null ? { value: undefined } : { issues: [{ message: "must be null", path: [] }] };
  }
  const reader = new JsonReader(guard && { ...guard, isEncoded: !!message.encoding });
  const value = reader.property(wholeFieldOf(message), json === undefined ? {} : json);
  if (reader.isTooLarge) return { issues: [{ message: "has too many values to be sent as XML", path: [] }] };
  const issues = reader.issues.length ? reader.issues : issuesOfWriting(message, value);
  return issues.length ? { issues } : { value };
}

function standardSchemaOf(message: Message | undefined, isInput = false): $Schema<unknown> {
  function describe({ target = "draft-2020-12" }: { target?: string } = {}): Struct {
    if (!Object.hasOwn(DRAFTS, target)) throw new TypeError(`The target must be ${Object.keys(DRAFTS).join(" or ")}`);
    const [$schema, place] = DRAFTS[target]!;
    const writer = new SchemaWriter(`#/${place}`);
    let root: Struct = { type: "null" };
    if (message) root = isInput ? writer.input(wholeFieldOf(message)) : writer.property(wholeFieldOf(message), true);
    const definitions = writer.definitions();
    return { $schema, ...root, ...Object.keys(definitions).length && { [place]: definitions } };
  }
  const validate = (json: unknown): ReturnType<typeof validateJson> => validateJson(message, json);
  return {
    "~standard": { version: 1, vendor: "wsdl2ts", validate, jsonSchema: { input: describe, output: describe } },
  };
}

/** Makes `schemas` from tables that have their facets. Generated code calls this and gives it its type. */
export function schemasFor<Schemas>(service: Service): Schemas {
  const entries = [...operationsByName(service)].map(([name, operation]) => [
    name,
    { input: standardSchemaOf(operation.input, true), output: standardSchemaOf(resultMessageOf(operation)) },
  ]);
  return Object.fromEntries(entries);
}
