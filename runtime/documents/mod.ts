// What the runtime's entry exports for documents.
export { readXmlWith, streamXmlWith } from "./read.ts";
export { writeXmlWith, xmlText } from "./write.ts";
