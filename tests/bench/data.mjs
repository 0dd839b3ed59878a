// Records of each shape, and their XML, written without the code under test.
const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const invoice = (customer) => (i) => ({
  id: i,
  customer: `${customer} ${i}`,
  paid: i % 2 === 0,
  total: i * 1.25 + 0.5,
  line: range(4 + i % 3, (j) => ({ sku: `SKU-${i}-${j}`, quantity: j + 1, price: 9.75 + j })),
});
const level = (id, depth) => depth ? { id, inner: level(id + 1, depth - 1) } : { id };

export const SHAPES = {
  invoices: { kind: "Invoice", record: invoice("Customer number") },
  indented: { kind: "Invoice", record: invoice("Customer number"), indent: true },
  "non-ASCII": { kind: "Invoice", record: invoice("Пётр Müller 株式会社") },
  deep: { kind: "Deep", record: (i) => level(i, 30) },
  wide: {
    kind: "Wide",
    record: (i) => Object.fromEntries(range(6, (j) => [`field${j * 33 + i % 7 * 4}`, `value ${i}`])),
  },
  attributes: {
    kind: "Attributes",
    record: (i) => ({ id: i, label: `point ${i}`, x: i / 4, y: i * 1.5, unit: "mm", visible: i % 2 === 0 }),
  },
  base64: { kind: "Binary", record: (i) => Uint8Array.from(range(24_000, (j) => i + j * 7)) },
};

function elementOf(name, value, margin) {
  if (Array.isArray(value)) return value.map((item) => elementOf(name, item, margin)).join("");
  if (value instanceof Uint8Array) value = btoa(String.fromCharCode(...value));
  if (typeof value !== "object") return `${margin}<${name}>${value}</${name}>`;
  const children = Object.entries(value).map(([key, item]) => elementOf(key, item, margin && margin + "  "));
  return `${margin}<${name}>${children.join("")}${margin}</${name}>`;
}

export function recordXml({ kind, indent }, record) {
  if (kind !== "Attributes") return elementOf("item", record, indent ? "\n      " : "");
  return `<item${Object.entries(record).map(([key, value]) => ` ${key}="${value}"`).join("")}/>`;
}

/** The text before and after the content of a reply's element. */
export function around(element) {
  return [
    `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><${element} xmlns="urn:t">`,
    `</${element}></s:Body></s:Envelope>`,
  ];
}

/** Records that make a reply of about `size` bytes, and that reply. */
export function dataOf(shape, size) {
  const item = [];
  const pieces = [];
  for (let total = 0; total < size; total += pieces.at(-1).length) {
    item.push(shape.record(item.length));
    pieces.push(recordXml(shape, item.at(-1)));
  }
  return { value: { item }, bytes: new TextEncoder().encode(around(`Get${shape.kind}Response`).join(pieces.join(""))) };
}
