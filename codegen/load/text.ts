import { charsetOf } from "../../runtime/bytes/charset.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";

function decode(bytes: Uint8Array, charset: string): string {
  const decoder = new TextDecoder(charset, { fatal: true });
  // Without `stream`, some releases of Node read windows-1252 as Latin-1.
  return (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, "\n");
}

/** A document's text, with `\n` for every line end. `stated` is the charset of its Content-Type. */
export function decodeDocument(
  bytes: Uint8Array,
  file: string,
  stated: string | undefined,
  diagnostics: Diagnostic[],
): string {
  const charset = charsetOf(bytes, stated);
  try {
    return decode(bytes, charset);
  } catch {
    if (!/^utf-?8$/i.test(charset)) {
      throw new WsdlError(`cannot be read as ${charset}; save it as UTF-8`, startOf(file));
    }
  }
  const message = "is not valid UTF-8 and was read as windows-1252; if that is wrong, save it as UTF-8";
  diagnostics.push({ severity: "warning", message, ...startOf(file) });
  return decode(bytes, "windows-1252");
}

/** Text without the sentence that a browser shows above a document, which comes along when that is copied. */
export function withoutBrowserText(text: string, file: string, diagnostics: Diagnostic[]): string {
  const [lead] = /^[^<]*/.exec(text)!;
  const start = text.slice(lead.length, lead.length + 4096).replace(/<\?[^]*?\?>|<!--[^]*?-->/g, "");
  if (!lead.trim() || /^\s*[{[]/.test(lead) || !/^[-\s]*<([-.\w]+:)?(definitions|description|schema)\s/.test(start)) {
    return text;
  }
  const message =
    "has text before its XML, as a copy from a browser's window does, which is skipped; better save the page's source";
  diagnostics.push({ severity: "warning", message, ...startOf(file) });
  // Positions stay as they are. Some browsers also put a dash before each element that can be folded.
  return (lead.replace(/./g, " ") + text.slice(lead.length)).replace(/^([ \t]*)-(?= ?<)/gm, "$1 ");
}

/** What a file should have been, by its name. */
export function wantedAt(file: string): string {
  return /\.xsd$/i.test(file) ? "an XML Schema" : "the service's WSDL";
}

/** Refuses what is plainly no XML document, saying what it is. */
export function checkIsXml(text: string, file: string): void {
  const start = text.slice(0, 4096).replace(/<\?xml[^>]*>|<!--[^]*?-->/g, "").trimStart();
  const refuse = (message: string): never => {
    throw new WsdlError(message, startOf(file));
  };
  if (!text.trim()) refuse("is empty; save or download the document again");
  if (/^<(!doctype\s+html|html|head|body|meta|script)[\s>]/i.test(start)) {
    refuse(
      "is an HTML page, perhaps a login or error page; check the address (often it ends in ?wsdl), or send credentials with --header",
    );
  }
  if (/^[{[]/.test(start)) refuse(`is JSON, not XML; name ${wantedAt(file)}`);
  if (/^[^<]/.test(start)) refuse(`is not XML; name ${wantedAt(file)}`);
}
