// What the runtime's entry exports for documents.
export { allTextWith, childrenNamed } from "./content.ts";
export { elementWith, findWith, readAnyWith } from "./elements.ts";
export { readXmlWith, streamXmlWith } from "./read.ts";
export { writeXmlWith, xmlText } from "./write.ts";
export { xmlBytesIn } from "./xml_bytes.ts";
