import { wsdlOf } from "../support/wsdl.ts";

const elements = (types: Record<string, string>, more = "") =>
  Object.entries(types).map(([name, type]) => `<element name="${name}" type="${type}" ${more}/>`).join("");
const struct = (name: string, content: string, attributes = "") =>
  `<complexType name="${name}"><sequence>${content}</sequence>${attributes}</complexType>`;
const RECORDS = {
  Invoice: "t:Invoice",
  Deep: "t:Level",
  Wide: "t:Wide",
  Attributes: "t:Point",
  Binary: "base64Binary",
  Text: "string",
};

/** For each kind of record, `GetX` gives many and `PutX` takes many. */
export const BENCH_WSDL = wsdlOf(
  struct("Line", elements({ sku: "string", quantity: "int", price: "double" })) +
    struct(
      "Invoice",
      elements({ id: "int", customer: "string", paid: "boolean", total: "double" }) +
        elements({ line: "t:Line" }, 'maxOccurs="unbounded"'),
    ) +
    struct("Level", elements({ id: "int" }) + elements({ inner: "t:Level" }, 'minOccurs="0"')) +
    struct(
      "Wide",
      elements(Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`field${i}`, "string"])), 'minOccurs="0"'),
    ) +
    struct(
      "Point",
      "",
      elements({ id: "int", label: "string", x: "double", y: "double", unit: "string", visible: "boolean" }).replaceAll(
        "<element",
        "<attribute",
      ),
    ) +
    Object.entries(RECORDS).map(([name, type]) =>
      struct(`${name}List`, elements({ item: type }, 'minOccurs="0" maxOccurs="unbounded"')) +
      elements({
        [`Get${name}`]: "t:Nothing",
        [`Get${name}Response`]: `t:${name}List`,
        [`Put${name}`]: `t:${name}List`,
        [`Put${name}Response`]: "t:Nothing",
      })
    ).join("") + struct("Nothing", ""),
  { operations: Object.keys(RECORDS).flatMap((name) => [`Get${name}`, `Put${name}`]) },
);
