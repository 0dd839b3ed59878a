// Learns the names and namespaces that messages have in place of the WSDL's. Unlike any other change, that makes the
// client write something else, so it is learned only where all the messages agree.
import { patchNameOf } from "../../runtime/codec/advice.ts";
import { addTo, memo } from "../../runtime/objects.ts";
import { flatten, type Shape, WHOLE_VALUE } from "../../runtime/tables.ts";
import type { Slot } from "../../runtime/codec/codec.ts";
import type { XmlName } from "../../runtime/xml/events.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import type { ComplexType } from "../resolve/model.ts";
import type { Candidate } from "./messages.ts";
import { isPlaceholder, type Remedy } from "./remedies.ts";

/** What a patch calls each type that a request may hold, and those that they derive from. */
const requestTypesOf = memo((tables: Tables): Set<string | undefined> => {
  const inputs = operationsOf(tables.service).flatMap(({ input }) => [...input.parts, ...input.headers ?? []]);
  const shapes = new Set<Shape>(inputs.map(({ type }) => type));
  const shapeOf = new Map([...tables.types].map(([shape, type]) => [type, shape]));
  for (const { fields, members } of shapes) {
    for (const { type } of flatten(fields?.() ?? [])) shapes.add(type);
    if (fields) { for (const member of members?.() ?? []) shapes.add(member); }
  }
  for (const shape of shapes) {
    const base = shapeOf.get((tables.types.get(shape) as ComplexType | undefined)?.base!);
    if (base) shapes.add(base);
  }
  return new Set([...shapes].map(patchNameOf));
});

/** The names that one reading of all messages has met. */
export class WireNames {
  readonly #tables: Tables;
  /** For each message's element, what each message would have changed in it. */
  readonly #wrappers = new Map<string, Array<Remedy["change"]>>();
  readonly #properties: Remedy[] = [];

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  /** Hears of the first element of a message's Body. Without `isDeparture`, it is as good as the WSDL's. */
  addWrapper({ message: { parts: [part] } }: Candidate, { local, ns }: XmlName, isDeparture: boolean): void {
    if (part?.name !== WHOLE_VALUE || part.any || isPlaceholder(ns)) return;
    const change = { ...local !== part.local && { name: local }, ...ns !== (part.ns ?? "") && { namespace: ns } };
    addTo(this.#wrappers, this.#tables.sources.get(part)?.local ?? part.type.patchKey!, isDeparture ? change : {});
  }

  /** Hears of a request's header blocks. One that has a declared header's local name, and no other has, is that header. */
  addHeaders({ message: { headers = [] } }: Candidate, blocks: XmlName[]): void {
    for (const header of headers) {
      const [block, other] = blocks.filter(({ local }) => local === (header.local ?? header.name));
      if (!block || other || isPlaceholder(block.ns)) continue;
      addTo(
        this.#wrappers,
        this.#tables.sources.get(header)!.local,
        block.ns === (header.ns ?? "") ? {} : { namespace: block.ns },
      );
    }
  }

  /** Hears of a property in another namespace. A reply says nothing of how the server wants it in a request. */
  addProperty({ owner, key }: Slot, { ns }: XmlName, isReply: boolean): void {
    const typeName = patchNameOf(owner?.shape);
    if (!typeName || isPlaceholder(ns) || isReply && requestTypesOf(this.#tables).has(typeName)) return;
    this.#properties.push({ key: `${typeName}.${key}`, change: { namespace: ns } });
  }

  /** The entries for them. Whether all agree on a property shows only in the next reading. */
  remedies(): Remedy[] {
    const agreed = [...this.#wrappers].filter(([, changes]) =>
      Object.keys(changes[0]!).length && new Set(changes.map((change) => JSON.stringify(change))).size === 1
    );
    return [...agreed.map(([key, [change]]) => ({ key, change: change! })), ...this.#properties];
  }
}
