// What `inspect` tells of the global elements of schemas.
import { oneLine } from "./inspect.ts";
import { rootsByName } from "../../runtime/documents/roots.ts";
import { writeXmlWith } from "../../runtime/documents/write.ts";
import type { Field } from "../../runtime/tables.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import { leavesOf } from "../lower/content.ts";
import type { Tables } from "../lower/mod.ts";
import { TypeText } from "../print/type_text.ts";
import { type Extent, sampleBody } from "./sample.ts";

/** A global element. */
export interface ElementSummary {
  /** The name that `readXml` takes for it. */
  name: string;
  namespace: string;
  /** Its TypeScript type. */
  type: string;
  /** No other element holds it, so it is likely to be a document's root. */
  isRoot: boolean;
  documentation: string;
}

/** The global elements, each with its table. */
export function summarizeElements(tables: Tables): Map<Field, ElementSummary> {
  const { vocabulary } = tables;
  const text = new TypeText({ ...tables, docs: new Map(), sources: new Map(), valueDocs: new Map() });
  const contents = [...tables.ids.keys()].flatMap((shape) => leavesOf((shape.model ?? shape.fields)?.() ?? []));
  const held = new Set(contents.map(({ ns, name, local = name }) => expandedName(ns, local)));
  return new Map(
    vocabulary?.elements.map((root): [Field, ElementSummary] => {
      const expanded = expandedName(root.ns, root.local!);
      return [root, {
        name: rootsByName(vocabulary).get(root.local!)!.length > 1 ? expanded : root.local!,
        namespace: root.ns ?? "",
        type: text.field(root),
        isRoot: !held.has(expanded),
        documentation: oneLine(tables.docs.get(root)),
      }];
    }),
  );
}

/** The element of a name with a sample value and its document; `undefined` where no element has that name. */
export function sampleElement(
  tables: Tables,
  name: string,
  extent: Extent,
): ElementSummary & { value: unknown; xml: string } | undefined {
  const [root] = (tables.vocabulary && rootsByName(tables.vocabulary).get(name)) ?? [];
  if (!root) return undefined;
  const summary = summarizeElements(tables).get(root)!;
  const value = sampleBody(tables, { parts: [root] }, extent);
  return { ...summary, value, xml: writeXmlWith(tables.vocabulary!, summary.name, value, { indent: true }) };
}
