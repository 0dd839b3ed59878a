// What the commands are made of, for programs.
import { compile } from "./compile.ts";
import { type Change, diffVersions } from "./explore/diff.ts";
import { type LoadedService, type LoadOptions, loadService as loadWhole } from "./load_service.ts";
import { sourceOptionsOf, type WithUrls } from "./locations.ts";
import type { SourceOptions } from "./options.ts";

/**
 * Reads a WSDL for use at run time. It takes options, or a path or a URL alone. Throws `WsdlError`. The entry `./load`
 * has the same function, in whose result's type `createHandler` is not optional.
 */
export function loadService(source: string | URL | WithUrls<LoadOptions>): Promise<LoadedService> {
  return loadWhole(source);
}

/** What changed between two versions of a WSDL. Throws `WsdlError`. */
export async function diff(before: WithUrls<SourceOptions>, after: WithUrls<SourceOptions>): Promise<Change[]> {
  const old = await compile({ ...sourceOptionsOf<SourceOptions>(before), validate: true });
  const now = await compile({ ...sourceOptionsOf<SourceOptions>(after), validate: true });
  return diffVersions(old.tables, now.tables);
}
