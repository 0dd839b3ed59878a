/**
 * The `wsdl2ts` command. Run it with `--help` for its options.
 *
 * @module
 */
import process from "node:process";
import { main } from "./codegen/commands/arguments.ts";

export { main };

if (import.meta.main) process.exitCode = await main(process.argv.slice(2));
