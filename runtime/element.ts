/** An element that the schema does not describe. */
export interface XmlElement {
  /** The local name. */
  name: string;
  /** The namespace URI; absent for an element in no namespace. */
  namespace?: string;
  /** Values by `"local"` or `"{namespace}local"`. The value of `xsi:type` has the same form. */
  attributes?: Record<string, string>;
  /** Text and elements, in document order. */
  children: Array<XmlElement | string>;
  /** Namespace URIs of the prefixes that this element's text or attribute values mention. */
  prefixes?: Record<string, string>;
}
