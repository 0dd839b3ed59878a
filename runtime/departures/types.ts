// What is made of an `xsi:type` or an `xsi:nil` that is not written as XML Schema has it.
import { isXsi } from "../xml/names.ts";

/** Whether an attribute makes its element nil. The drafts called it `null`, and Python and .NET print `True`. */
export function saysNil(ns: string, local: string, value: string): boolean {
  return (local === "nil" || local === "null") && isXsi(ns) && /^\s*(true|1)\s*$/i.test(value);
}
