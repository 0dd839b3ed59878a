// A message that a user has saved, for `call --xml` and `mock --replies`. It is sent as it is, so it is not validated.
import { envelopeNamespace } from "../../runtime/soap/versions.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import { startTags } from "../load/xml.ts";

/** A whole envelope, or the content of a Body. */
export interface SavedXml {
  text: string;
  isEnvelope: boolean;
  /** An envelope's SOAP version, where its namespace tells. */
  version: "1.1" | "1.2" | undefined;
  isFault: boolean;
}

const DECLARATION = /^\s*<\?xml\s[^>]*>/;

/** Tells what a file's text is. */
export function parseSavedXml(text: string, file: string): SavedXml {
  if (!text.trimStart().startsWith("<")) {
    throw new WsdlError("is not XML; save an envelope, or the content of a Body", startOf(file));
  }
  const starts = startTags(text);
  const localNameAt = (index: number): string | undefined => {
    const start = starts[index];
    return start === undefined
      ? undefined
      : /^<(?:[^\s/>:]+:)?([^\s/>]+)/.exec(text.slice(start, starts[index + 1]))?.[1];
  };
  if (localNameAt(0) !== "Envelope") {
    const isFault = localNameAt(0) === "Fault";
    return { text: text.replace(DECLARATION, ""), isEnvelope: false, version: undefined, isFault };
  }
  const rootTag = text.slice(starts[0], starts[1]);
  const prefix = /^<([^\s/>:]+):/.exec(rootTag)?.[1];
  const declarations = [...rootTag.matchAll(/\sxmlns(?::([^\s=]+))?\s*=\s*["']([^"']*)/g)];
  const namespace = declarations.find((declaration) => declaration[1] === prefix)?.[2];
  const body = starts.findIndex((_, index) => localNameAt(index) === "Body");
  return {
    // The text goes out in UTF-8, whatever the file was in.
    text: text.replace(/^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8["'])[^"']*/i, "$1UTF-8"),
    isEnvelope: true,
    version: (["1.1", "1.2"] as const).find((version) => envelopeNamespace(version) === namespace),
    isFault: localNameAt(body + 1) === "Fault",
  };
}

/** A Body of this qualified name around some content. */
export function inBody(name: string, content: string): string {
  return `<${name}>${content}</${name}>`;
}
