import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** The entries of a corpus index that match a group or part of a name, as options for the generator. */
export function entriesOf(index: string, filter = "") {
  const root = dirname(resolve(index));
  return JSON.parse(readFileSync(index, "utf8"))
    .filter(({ invalid, group, name }) => !invalid && (group === filter || name.includes(filter)))
    .map(({ name, entry, urlMap = {} }) => {
      const catalog = Object.fromEntries(Object.entries(urlMap).map(([url, path]) => [url, join(root, path)]));
      return { name, options: { wsdl: join(root, entry), offline: true, catalog } };
    });
}
