// SOAP encoding (SOAP 1.1 section 5, SOAP 1.2 part 2 section 3) and the RPC conventions that go with it.
import type { Encoding, Reading } from "../codec/codec.ts";
import { factsOf, type TagFacts } from "../codec/tag_facts.ts";
import { readConventionalName } from "../soap/result_departures.ts";
import type { Shape } from "../tables.ts";
import { attachmentAt, textOfPart } from "./binary.ts";
import type { Tag } from "../xml/events.ts";
import { SOAP12, SOAP12_ENCODING, SOAP_ENCODING } from "../xml/names.ts";
import { soapArray } from "./soap_array.ts";
import { typeAttribute } from "./type_attribute.ts";

const SOAP12_RPC = "http://www.w3.org/2003/05/soap-rpc";
const PLAIN_ARRAY: Shape = { name: "Array", ns: SOAP_ENCODING };

function ignoresRpcResult({ ns, local }: Tag): boolean {
  return ns === SOAP12_RPC && local === "result";
}

function meantTag(reading: Reading, tag: Tag): Tag {
  const { codec, parent } = reading.frame;
  const named = codec.byLocal.get(tag.local)?.[0];
  if (named && (!parent || named.ns === tag.ns)) return tag;
  if (!named && ignoresRpcResult(tag)) return tag;
  const slot = named ?? readConventionalName(reading, tag.local, (tag.memo as TagFacts | undefined)?.type);
  // Accessors are matched by their local name.
  return slot ? { ...tag, local: slot.local, ns: slot.ns, memo: undefined } : tag;
}

/** `use="encoded"` */
export const encoded: Encoding = {
  meant: meantTag,
  ignores: ignoresRpcResult,
  independentName: "multiRef",
  // Axis answers an encoded call in the request's namespace, whatever its WSDL says.
  isResult: (name, result, operation) => name.local === result?.local && name.ns === operation?.input.parts[0]?.ns,
  attached(reading, tag, values): string[] | undefined {
    const { reference } = factsOf(tag, values);
    const href = reference === undefined ? "" : values[reference]!;
    return href.startsWith("cid:") ? [textOfPart(attachmentAt(reading, href))] : undefined;
  },
  write(writing, envelopeNamespace): void {
    const style = envelopeNamespace === SOAP12 ? SOAP12_ENCODING : SOAP_ENCODING;
    writing.annotate = ({ shape }) => {
      const type = typeAttribute(writing, !shape.name && shape.uses?.includes(soapArray) ? PLAIN_ARRAY : shape);
      return writing.depth ? type : ` ${writing.qname(envelopeNamespace, "encodingStyle")}="${style}"${type}`;
    };
  },
};
