// SOAP encoding (SOAP 1.1 section 5, SOAP 1.2 part 2 section 3) and the RPC conventions that go with it.
import { toBase64 } from "../bytes/base64.ts";
import type { ChildSlot, Encoding, Reading } from "../codec/codec.ts";
import { factsOf } from "../codec/tag_facts.ts";
import { type Shape, WHOLE_VALUE } from "../tables.ts";
import { attachmentAt } from "../types/binary.ts";
import type { Tag } from "../xml/events.ts";
import { SOAP12, SOAP_ENCODING } from "../xml/names.ts";
import { soapArray } from "./soap_array.ts";

const SOAP12_ENCODING = "http://www.w3.org/2003/05/soap-encoding";
const SOAP12_RPC = "http://www.w3.org/2003/05/soap-rpc";
const PLAIN_ARRAY: Shape = { name: "Array", ns: SOAP_ENCODING };

/**
 * The slot of a result, or of its first value, that goes by another of the usual names. The WSDL's names for them are
 * only a convention (section 7.1).
 */
function conventionalSlot({ frame }: Reading, local: string): ChildSlot | undefined {
  if (frame.previous || frame.parent?.parent) return undefined;
  const [first] = frame.codec.slots;
  const wrapper = frame.parent ? frame.slot : first;
  if (wrapper?.key !== WHOLE_VALUE) return undefined;
  const operation = /^(.+)Response$/.exec(wrapper.local)?.[1];
  const isUsual = frame.parent
    ? /return|result|gensym/i.test(local)
    : /^_?(result|return|reply|response|)$/i.test(local.replace(operation ?? "", ""));
  return operation && isUsual ? first : undefined;
}

function ignoresRpcResult({ ns, local }: Tag): boolean {
  return ns === SOAP12_RPC && local === "result";
}

function meantTag(reading: Reading, tag: Tag): Tag {
  const { codec, parent } = reading.frame;
  let slot = codec.byLocal.get(tag.local)?.[0];
  if (!slot) {
    slot = ignoresRpcResult(tag) ? undefined : conventionalSlot(reading, tag.local);
    if (slot) reading.warn(`${tag.local} is read as ${slot.local}`, slot.key);
  } else if (!parent || slot.ns === tag.ns) return tag;
  // Accessors are matched by their local name.
  return slot ? { ...tag, local: slot.local, ns: slot.ns, memo: undefined } : tag;
}

/** `use="encoded"` */
export const encoded: Encoding = {
  meant: meantTag,
  ignores: ignoresRpcResult,
  independentName: "multiRef",
  attached(reading, tag, values): string[] | undefined {
    const { reference } = factsOf(tag, values);
    const href = reference === undefined ? "" : values[reference]!;
    return href.startsWith("cid:") ? [toBase64(attachmentAt(reading, href))] : undefined;
  },
  write(writing, envelopeNamespace): void {
    const style = envelopeNamespace === SOAP12 ? SOAP12_ENCODING : SOAP_ENCODING;
    writing.annotate = ({ shape }) => {
      const type = writing.typeAttribute(!shape.name && shape.uses?.includes(soapArray) ? PLAIN_ARRAY : shape);
      return writing.depth ? type : ` ${writing.qname(envelopeNamespace, "encodingStyle")}="${style}"${type}`;
    };
  },
};
