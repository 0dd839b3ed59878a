// The OpenAPI 3.1 document of a gateway.
import type { Struct } from "../objects.ts";
import type { Message, Operation } from "../tables.ts";
import { anyOfSchemas, asciiName, SchemaWriter } from "./json_schema.ts";
import { wholeFieldOf } from "./layout.ts";
import { defined } from "./scalar_schema.ts";
import { resultMessageOf } from "./standard.ts";

/** The media type of an error (RFC 9457). */
export const PROBLEM_TYPE = "application/problem+json";

function problemResponse(description: string, more: Struct = {}): Struct {
  const text = { type: "string" };
  const properties = { title: text, status: { type: "integer" }, detail: text, ...more };
  return {
    description,
    content: { [PROBLEM_TYPE]: { schema: { type: "object", properties, required: ["title", "status"] } } },
  };
}

function sharedResponses(): Struct {
  const path = { type: "array", items: { anyOf: [{ type: "string" }, { type: "integer" }] } };
  const issue = { type: "object", properties: { message: { type: "string" }, path }, required: ["message", "path"] };
  return {
    BadInput: problemResponse("The input is not valid, and nothing was sent.", {
      issues: { type: "array", items: issue },
    }),
    Failure: problemResponse("The service has failed, or cannot be reached."),
    Timeout: problemResponse("The service has not answered in time."),
  };
}

const LONGEST_SUMMARY = 120;

/** The first sentence of an operation's documentation, or else its name. */
function summaryOf({ name, doc = "" }: Operation): string {
  const sentence = doc.trim().split(/(?<=\.)\s|\n\s*\n/)[0]!.replace(/\s+/g, " ");
  return sentence && sentence.length <= LONGEST_SUMMARY ? sentence : name;
}

function pathItemOf(operation: Operation, writer: SchemaWriter): Struct {
  const { name, doc, input, faults = [] } = operation;
  const content = (message: Message): Struct => ({
    "application/json": { schema: writer.property(wholeFieldOf(message)) },
  });
  const shared = (response: string): Struct => ({ $ref: `#/components/responses/${response}` });
  const result = resultMessageOf(operation);
  const declared = faults.length && {
    faultName: { type: "string", enum: faults.map((fault) => fault.name) },
    fault: anyOfSchemas(faults.map((fault) => writer.property(fault))),
  };
  const post = defined({
    operationId: asciiName(name),
    summary: summaryOf(operation),
    description: doc,
    requestBody: { required: true, content: content(input) },
    responses: {
      ...result ? { 200: { description: "The result.", content: content(result) } } : { 204: { description: "Done." } },
      400: shared("BadInput"),
      422: problemResponse("The service has refused the call.", { code: { type: "string" }, ...declared }),
      502: shared("Failure"),
      504: shared("Timeout"),
    },
  });
  return { post };
}

/** The document for some operations. Their paths are beside its own, wherever that is served. */
export function openApiOf(title: string, operations: Operation[]): Struct {
  const writer = new SchemaWriter("#/components/schemas");
  const paths = operations.map((
    operation,
  ) => [`/${encodeURIComponent(operation.name)}`, pathItemOf(operation, writer)]);
  return {
    openapi: "3.1.0",
    info: { title, version: "1" },
    servers: [{ url: "." }],
    // The gateway has no login of its own.
    security: [],
    paths: Object.fromEntries(paths),
    components: { schemas: writer.definitions(), responses: sharedResponses() },
  };
}
