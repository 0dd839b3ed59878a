// A service's documents as files of one folder, which import each other by name.
import { type Documents, locationOf } from "../load/documents.ts";
import { wsdlVersion } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import { namesDocument, safeName, unescapePath } from "../source_name.ts";
import { relocated } from "./relocate.ts";

/** A name for an imported document, from its URL's last step and the parameter that picks it, as in `?xsd=1`. */
function stemOf({ source: { url } }: XmlNode): string {
  const { pathname, searchParams } = new URL(url);
  const picks = [...searchParams].filter(([key, value]) => value && namesDocument(key)).map(([, value]) => value);
  return safeName([safeName([unescapePath(pathname.replace(/;.*/, "")).split(/[/\\]/).at(-1)!]), ...picks]);
}

/** The text of each file, by name. The first is the entry, under `entryName`, and the named schemas come next. */
export function savedDocuments({ entry, schemas, targets }: Documents, entryName: string): Map<string, string> {
  const names = new Map([[entry, entryName]]);
  // Some file systems do not tell letter case apart.
  const taken = new Set([entryName.toLowerCase()]);
  for (const root of new Set([...schemas, ...targets.values()])) {
    if (root === entry) continue;
    const nameFor = (count: number): string =>
      `${stemOf(root)}${count > 1 ? `-${count}` : ""}.${wsdlVersion(root) ? "wsdl" : "xsd"}`;
    let count = 1;
    while (taken.has(nameFor(count).toLowerCase())) count++;
    taken.add(nameFor(count).toLowerCase());
    names.set(root, nameFor(count));
  }
  return new Map([...names].map(([root, name]) => {
    // What has no target is a schema that the generator knows itself.
    const text = relocated(root, root.source.original!, (link) => names.get(targets.get(link)!) ?? locationOf(link));
    return [name, text.replace(/^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])[^"']*/, "$1UTF-8")];
  }));
}
