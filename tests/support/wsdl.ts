// Small WSDLs around a schema, for tests and benchmarks.

export interface Layout {
  /** Each takes the element of its name, and gives that of its name plus `Response`. */
  operations?: string[];
  /** Attributes of the schema. */
  attributes?: string;
  /** Further schemas. */
  schemas?: string;
  soap12?: boolean;
}

export const PREFIXES =
  'xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" xmlns:o="urn:o" xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/"';

/** A WSDL of `types` and `rest`. XML Schema is the default namespace, `w` is WSDL's, `s` the SOAP binding's. */
export function definitions(types: string, rest: string, soap12 = false): string {
  return `<w:definitions ${PREFIXES} xmlns:s="http://schemas.xmlsoap.org/wsdl/soap${
    soap12 ? "12" : ""
  }/" targetNamespace="urn:t">
<w:types>${types}</w:types>
${rest}
</w:definitions>`;
}

/** A document/literal WSDL whose schema, in `urn:t`, has this content. */
export function wsdlOf(content: string, layout: Layout = {}): string {
  const { operations = ["Op"], attributes = 'elementFormDefault="qualified"', schemas = "", soap12 } = layout;
  const each = (text: (name: string) => string) => operations.map(text).join("\n");
  return definitions(
    `<schema targetNamespace="urn:t" ${attributes}>\n${content}\n</schema>${schemas}`,
    `${
      each((name) =>
        `<w:message name="${name}In"><w:part name="p" element="t:${name}"/></w:message><w:message name="${name}Out"><w:part name="p" element="t:${name}Response"/></w:message>`
      )
    }
<w:portType name="Type">${
      each((name) =>
        `<w:operation name="${name}"><w:input message="t:${name}In"/><w:output message="t:${name}Out"/></w:operation>`
      )
    }</w:portType>
<w:binding name="Binding" type="t:Type"><s:binding transport="http://schemas.xmlsoap.org/soap/http" style="document"/>
${
      each((name) =>
        `<w:operation name="${name}"><s:operation soapAction="urn:${name}"/><w:input><s:body use="literal"/></w:input><w:output><s:body use="literal"/></w:output></w:operation>`
      )
    }</w:binding>
<w:service name="Service"><w:port name="Port" binding="t:Binding"><s:address location="http://127.0.0.1:9/"/></w:port></w:service>`,
    soap12,
  );
}

/** A WSDL whose `Op` takes and gives `Data`, a complex type with this content. */
export function echoWsdl(content: string, globals = "", layout: Layout = {}): string {
  const data = content.startsWith("<complexType") ? content : `<complexType name="Data">${content}</complexType>`;
  return wsdlOf(
    `${globals}\n${data}\n<element name="Op" type="t:Data"/><element name="OpResponse" type="t:Data"/>`,
    layout,
  );
}

/** A SOAP 1.1 envelope that declares the prefixes which tests use. */
export function envelope(body: string, header = ""): string {
  const prefixes =
    'xmlns:t="urn:t" xmlns:o="urn:o" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/"';
  return `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" ${prefixes}>${
    header && `<e:Header>${header}</e:Header>`
  }<e:Body>${body}</e:Body></e:Envelope>`;
}

/** A WSDL of one operation whose input and output have these parts. */
export function partsWsdl(
  schema: string,
  parts: string,
  style: string,
  input = '<s:body use="encoded" namespace="urn:t"/>',
) {
  return definitions(
    `<schema targetNamespace="urn:t">${schema}</schema>`,
    `<w:message name="M">${parts}</w:message>
    <w:portType name="T"><w:operation name="Op"><w:input message="t:M"/><w:output message="t:M"/></w:operation></w:portType>
    <w:binding name="B" type="t:T"><s:binding style="${style}"/><w:operation name="Op"><w:input>${input}</w:input><w:output>${input}</w:output></w:operation></w:binding>`,
  );
}
