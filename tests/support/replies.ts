// Reads replies in every way that must agree.
import assert from "node:assert/strict";
import { answering, bytesOf, moduleOf } from "./project.ts";
import { echoWsdl, envelope } from "./wsdl.ts";

/** A reply whose result has this content. */
export function resultOf(children: string, attributes = "", header = ""): string {
  return envelope(`<OpResponse xmlns="urn:t" ${attributes}>${children}</OpResponse>`, header);
}

/** A WSDL whose `Op` takes nothing and gives `Data`, a complex type with this content. */
export function getterWsdl(content: string, globals = "", layout = {}): string {
  return echoWsdl(content, `${globals}<element name="In"><complexType/></element>`, layout)
    .replace('element="t:Op"', 'element="t:In"');
}

/**
 * Gives a function from a reply to its value and the messages of its departures. That checks that the value is the
 * same byte by byte and with nobody listening, and that `strict` refuses exactly what has a departure.
 */
export async function readerOf(content: string, globals = "", options = {}) {
  const stub = await moduleOf(getterWsdl(content, globals), options);
  const read = async (reply, contentType = "text/xml", clientOptions = {}) => {
    const bytes = typeof reply === "string" ? bytesOf(reply) : reply;
    const method = (body, more = {}) =>
      stub.createClient({
        fetch: answering(body, { headers: { "content-type": contentType } }),
        ...clientOptions,
        ...more,
      })
        .Op;
    const { body, warnings } = await method(bytes).withResponse();
    assert.deepEqual(await method(ReadableStream.from(Array.from(bytes, (byte) => Uint8Array.of(byte))))(), body);
    const strict = method(bytes, { strict: true })();
    if (warnings.length) await assert.rejects(strict, { name: "DecodeError", message: warnings[0].message });
    else assert.deepEqual(await strict, body);
    return [body, warnings.map(({ message }) => message)];
  };
  return Object.assign(read, { stub });
}
