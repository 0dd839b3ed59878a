import type { Codec, Frame } from "../codec/codec.ts";
import { link } from "../codec/link.ts";
import type { Struct } from "../objects.ts";
import { asStruct, expected, reject, within } from "../refusals.ts";
import type { Field, Particle } from "../tables.ts";
import type { XmlElement } from "../element.ts";
import { escapeXml } from "../xml/text.ts";
import { appendText } from "../xml/tree.ts";
import { allows } from "./routing.ts";

/** An element in mixed content: its namespace and local name. */
type Child = [ns: string, local: string];

/** Every position that a match of `particles` can end at, starting from any of `starts`. */
function advance(particles: Particle[], children: Child[], starts: Set<number>): Set<number> {
  return particles.reduce((from, particle) => {
    const reached = new Set(particle.optional || !("choice" in particle) && particle.min === 0 ? from : []);
    if ("choice" in particle) {
      for (const branch of particle.choice) for (const end of advance(branch, children, from)) reached.add(end);
      return reached;
    }
    const { min = 1, max = particle.repeated ? Infinity : 1 } = particle;
    for (let count = 1; count <= max && from.size; count++) {
      from = step(particle, children, from);
      if (count < min) continue;
      from = new Set([...from].filter((end) => !reached.has(end)));
      for (const end of from) reached.add(end);
    }
    return reached;
  }, starts);
}

function step(field: Field, children: Child[], from: Set<number>): Set<number> {
  if (field.group) return advance(field.type.fields!(), children, from);
  const matches = ([ns, local]: Child): boolean =>
    field.any ? allows(field.any, ns) : ns === (field.ns ?? "") && local === (field.local ?? field.name);
  return new Set([...from].filter((at) => at < children.length && matches(children[at]!)).map((at) => at + 1));
}

/** The `$items` of mixed content, for an item that is added beside the decoder. */
export function itemsOfMixed(frame: Frame): unknown[] {
  const slot = frame.codec.slots[0]!;
  // The array exists from now on, and the next element must add to it.
  frame.nextIndex = slot.index + 1;
  frame.previous = undefined;
  return ((frame.value as Struct)[slot.key] ??= []) as unknown[];
}

/** Mixed content: `$items` holds strings, and an object for each element. */
export function mixed(codec: Codec): void {
  const slot = codec.slots[0]!;
  const item = link(slot.field.type);
  const model = codec.shape.model!();

  item.text = (reading, text) => {
    reading.leave();
    reading.text(text);
  };
  codec.text = ({ frame }, text) => appendText(itemsOfMixed(frame), text);

  codec.content = (writing, value) => {
    // This refuses unknown keys.
    writing.slotsFor(codec, { ...asStruct(value), [slot.key]: undefined });
    const items = (value as Struct)[slot.key] ?? [];
    if (!Array.isArray(items)) return expected("an array", items, slot.key);
    const children: Child[] = [];
    const pieces = Array.from(items, (each: Struct | string, i) => {
      try {
        if (typeof each === "string") return escapeXml(each);
        const xml = writing.children(item, each);
        const { field } = writing.slotsFor(item, each)[0]!;
        if (field.extra) return xml;
        const [element] = field.any ? each[field.name] as XmlElement[] : [];
        children.push(element ? [element.namespace ?? "", element.name] : [field.ns ?? "", field.local ?? field.name]);
        return xml;
      } catch (error) {
        throw within(`${slot.key}[${i}]`, error);
      }
    });
    if (!advance(model, children, new Set([0])).has(children.length)) {
      reject("does not have the elements that the schema asks for, in their order", slot.key);
    }
    // `join` would copy all the text, which the envelope does once more.
    return pieces.reduce((xml, piece) => xml + piece, "");
  };
}
