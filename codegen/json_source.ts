// JSON with comments, as config and patch files are, with positions for what is wrong in it.
import { createScanner, getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { lineStarts, type Position, positionAt, WsdlError } from "./diagnostics.ts";
import { unknownName } from "./suggest.ts";

/** What a value must be: a test with its description, or the rules for an object's keys (`*` for any). */
export type Rule = [test: (value: unknown) => boolean, expected: string] | { [key: string]: Rule };

/** How deep JSON and YAML may nest. That leaves room for an array at each of a message's 512 levels. */
export const MAX_JSON_NESTING = 1024;
export const TOO_DEEP = `nests deeper than ${MAX_JSON_NESTING} levels, which is the limit`;

/** The offset at which JSON nests too deep, if it does. The parser would run out of stack on such a text. */
export function tooDeepAt(json: string): number | undefined {
  const scanner = createScanner(json, true);
  let depth = 0;
  for (scanner.scan(); scanner.getTokenOffset() < json.length; scanner.scan()) {
    const start = json[scanner.getTokenOffset()];
    if (start === "[" || start === "{") depth++;
    if (start === "]" || start === "}") depth = Math.max(depth - 1, 0);
    if (depth > MAX_JSON_NESTING) return scanner.getTokenOffset();
  }
  return undefined;
}

export const TEXT: Rule = [isText, "a string"];
export const FLAG: Rule = [(value) => typeof value === "boolean", "true or false"];

export function isText(value: unknown): boolean {
  return typeof value === "string" && value !== "";
}

export function oneOf(values: string[]): Rule {
  return [(value) => values.includes(value as string), `"${values.join('" or "')}"`];
}

/** The properties of a JSON object. */
export function entriesOf(node: Node): Array<[key: Node, value: Node]> {
  return node.type === "object" ? node.children!.map(({ children }) => children as [Node, Node]) : [];
}

/** A parsed file. */
export class JsonSource {
  readonly root: Node;
  readonly #file: string;
  readonly #lines: number[];

  /** Throws `WsdlError` where the text is not JSON. Comments and trailing commas are allowed. */
  constructor(text: string, file: string) {
    this.#file = file;
    this.#lines = lineStarts(text);
    const tooDeep = tooDeepAt(text);
    if (tooDeep !== undefined) this.fail({ offset: tooDeep }, TOO_DEEP);
    const errors: ParseError[] = [];
    this.root = parseTree(text, errors, { allowTrailingComma: true })!;
    if (this.root && !errors[0]) return;
    const what = errors[0]
      ? printParseErrorCode(errors[0].error).replace(/(?<=.)[A-Z]/g, " $&").toLowerCase()
      : "empty";
    this.fail(errors[0] ?? { offset: 0 }, `is not valid JSON (${what}); correct it`);
  }

  positionOf({ offset }: { offset: number }): Position {
    return positionAt(this.#file, this.#lines, offset);
  }

  fail(at: { offset: number }, message: string): never {
    throw new WsdlError(message, this.positionOf(at));
  }

  /** Refuses a value that breaks a rule. `name` is the value's, and `noun` says what its keys are. */
  check(node: Node, rule: Rule, name: string, noun: string): void {
    if (Array.isArray(rule)) {
      if (!rule[0](getNodeValue(node))) this.fail(node, `"${name}" must be ${rule[1]}`);
      return;
    }
    if (node.type !== "object") this.fail(node, `"${name}" must be an object`);
    for (const [key, value] of entriesOf(node)) {
      const inner = Object.hasOwn(rule, key.value) ? rule[key.value] : rule["*"];
      this.check(value, inner ?? this.fail(key, unknownName(noun, key.value, Object.keys(rule))), key.value, noun);
    }
  }
}
