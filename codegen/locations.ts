// What the library's functions take beside text: `URL` objects, as a module names its neighbours by them.
import { fileURLToPath } from "node:url";
import { startOf, WsdlError } from "./diagnostics.ts";

/** Options in which each path or URL may also be a `URL` object. */
export type WithUrls<Options> = {
  [Key in keyof Options]: Key extends "wsdl" | "out" | "patch" | "cert" | "key" | "ca" ? Options[Key] | URL
    : Key extends "schemas" ? Options[Key] | Array<string | URL>
    : Key extends "catalog" ? Options[Key] | Record<string, string | URL>
    : Options[Key];
};

/** The path or the address of a `URL`, or those of an array's. Any other value stays. */
function withText(value: unknown): unknown {
  if (value instanceof URL) return value.protocol === "file:" ? fileURLToPath(value) : value.href;
  return Array.isArray(value) ? value.map(withText) : value;
}

/** The names of an object's properties, with those that it inherits from its defaults or its class. */
function keysOf(object: object): string[] {
  const prototype: object | null = Object.getPrototypeOf(object);
  const inheritsOptions = prototype !== null && Object.getPrototypeOf(prototype) !== null;
  const own = Object.getOwnPropertyNames(object).filter((key) => key !== "constructor");
  return inheritsOptions ? [...own, ...keysOf(prototype)] : own;
}

/** The same options with text for each location. It refuses a `wsdl` that is no location. */
export function withPaths<Options extends object>(given: WithUrls<Options>): Options {
  if (typeof given !== "object" || given === null || given instanceof URL) {
    throw new TypeError('the options must be an object, such as { wsdl: "service.wsdl" }');
  }
  const options: Record<string, unknown> = {};
  for (const key of keysOf(given)) options[key] = withText(Reflect.get(given, key));
  const { catalog, wsdl } = options;
  if (catalog) {
    options["catalog"] = Object.fromEntries(Object.entries(catalog).map(([url, to]) => [url, withText(to)]));
  }
  if (typeof wsdl === "string" && /^\s*</.test(wsdl)) {
    const message = "takes the path or the URL of a WSDL, and was given XML; save that to a file, and name the file";
    throw new WsdlError(message, startOf("wsdl"));
  }
  return options as Options;
}

/** As `withPaths`, for a function that reads one WSDL. */
export function sourceOptionsOf<Options extends { wsdl: string }>(given: WithUrls<Options>): Options {
  const options = withPaths<Options>(given);
  if (typeof options.wsdl !== "string") throw new TypeError("wsdl must be the path or the URL of one WSDL");
  return options;
}
