// Drives one layer of the runtime alone: with no WSDL, no generated code and no HTTP.
import { Archive } from "../../runtime/codec/archive.ts";
import { Decoder } from "../../runtime/codec/decoder.ts";
import { link } from "../../runtime/codec/link.ts";
import { StreamedRecords } from "../../runtime/codec/streaming.ts";
import { limitsOf } from "../../runtime/limits.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** Gives a handler the events of a document, which may come in pieces. */
export function feed(handler, xml: string | string[], { limits = {}, leniency = undefined } = {}) {
  const reader = new XmlReader(handler, limitsOf(limits), leniency);
  for (const piece of [xml].flat()) reader.write(piece);
  reader.write("", true);
  return handler;
}

/** A handler that writes down its `events`: `<name a=1>` with expanded names, joined text, and `</>`. */
export function recorder() {
  const events = [];
  let isInText = false;
  const add = (event) => (isInText = false, events.push(event));
  return {
    events,
    open(tag, values) {
      const attributes = tag.attributes.map(({ expanded }, i) => ` ${expanded}=${values[i]}`);
      add(`<${tag.expanded}${attributes.filter((text) => !text.includes("/2000/xmlns/")).join("")}>`);
    },
    text(text) {
      add(isInText ? events.pop() + text : text);
      isInText = true;
    },
    close: () => add("</>"),
  };
}

/** A handler that gives `handler` only what is within the root element. */
export function withinRoot(handler) {
  return { inner: handler, open() {}, text() {}, close() {} };
}

/** The table of an object. Each property is a type, or a field without its name. */
export function struct(properties, more = {}) {
  const fields = Object.entries(properties).map(([name, each]) => each.type ? { name, ...each } : { name, type: each });
  return { fields: () => fields, ...more };
}

/** A decoder for the content of an element of `shape`, with the archive that it shares and what it has warned of. */
export function decoderFor(shape, { encoding = undefined, streamed = undefined, ...options } = {}) {
  const warnings = [];
  const limits = limitsOf(options.limits);
  const archive = new Archive(limits);
  const onWarning = ({ message }) => warnings.push(message);
  const state = { options: { onWarning, ...options }, limits, attachments: [], archive, encoding };
  const decoder = new Decoder(link(shape), state);
  if (streamed !== undefined) decoder.stream = new StreamedRecords(streamed);
  return { decoder, archive, warnings };
}

/** The value of XML content as that of `shape`, and its departures. */
export function decode(shape, content: string, options = {}) {
  const { decoder, warnings } = decoderFor(shape, options);
  feed(withinRoot(decoder), `<root ${XSI}>${content}</root>`);
  return [decoder.complete(), warnings];
}
