import type { SoapPlugin } from "../api.ts";
import { concat, textOf } from "../bytes/bytes.ts";
import { charsetOf } from "../bytes/charset.ts";
import { parameter, readMultipart } from "../bytes/multipart.ts";
import { withBody } from "../http/body.ts";
import { Masker, withoutControls } from "./mask.ts";
import { PLUGIN_ORDER } from "./order.ts";

/** The XML of a reply's body, without its attachments. */
function xmlOf(bytes: Uint8Array, contentType: string): string {
  try {
    if (!/^\s*multipart\//i.test(contentType)) {
      return new TextDecoder(charsetOf(bytes, parameter(contentType, "charset"))).decode(bytes);
    }
    // The body may have been cut short; a second closing delimiter does no harm where it was not.
    const closing = new TextEncoder().encode(`\r\n--${parameter(contentType, "boundary")}--`);
    const [root] = readMultipart(concat([bytes, closing]), contentType);
    return xmlOf(root!.bytes, root!.contentType ?? "");
  } catch {
    return textOf(bytes);
  }
}

/** Passes a body on as it is read, and hands its first `size` bytes to `done` when it ends, however it ends. */
function tap(
  body: ReadableStream<Uint8Array>,
  size: number,
  done: (start: Uint8Array, more: boolean) => void,
): ReadableStream<Uint8Array> {
  const source = body.getReader();
  const kept: Uint8Array[] = [];
  let total = 0;
  let ended = false;
  const end = (): void => {
    if (!ended) done(concat(kept), total > size);
    ended = true;
  };
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { value } = await source.read().catch((error) => {
        end();
        throw error;
      });
      if (ended) return;
      if (!value) {
        end();
        return controller.close();
      }
      if (total < size) kept.push(value.subarray(0, size - total));
      total += value.length;
      controller.enqueue(value);
    },
    cancel(reason): Promise<void> {
      end();
      return source.cancel(reason);
    },
  }, { highWaterMark: 0 });
}

/** Logs each request and reply, with passwords and tokens masked. A reply is logged once it has been read. */
export function log(options: {
  /** Takes each entry. Default: `console.log`. */
  write?: (entry: string) => void;
  /** Further names of elements, attributes and HTTP headers to mask. */
  mask?: string[];
  /** How much of a body to log. Default: 1 MiB. */
  maxLength?: number;
} = {}): SoapPlugin {
  const { write = (entry) => console.log(entry), mask = [], maxLength = 1 << 20 } = options;
  return {
    order: PLUGIN_ORDER.log,
    async send(request, next): Promise<Response> {
      const masker = new Masker(mask);
      const entry = (title: string, headers: Headers, xml: string, more: boolean): void =>
        write(
          withoutControls(
            `${title}\n${masker.headers(headers)}\n${masker.xml(xml)}${more ? "\n[cut at maxLength]" : ""}`,
          ),
        );
      const xml = request.envelope();
      entry(
        `> ${request.operation} POST ${masker.text(request.url)}`,
        request.headers,
        xml.slice(0, maxLength),
        xml.length > maxLength,
      );

      const response = await next(request);
      const { body, headers, status } = response;
      const done = (start: Uint8Array, more: boolean): void =>
        entry(`< ${request.operation} ${status}`, headers, xmlOf(start, headers.get("content-type") ?? ""), more);
      if (body?.getReader) return withBody(response, tap(body, maxLength, done));
      const bytes = body === null ? undefined : new Uint8Array(await response.arrayBuffer());
      done(bytes?.subarray(0, maxLength) ?? new Uint8Array(), (bytes?.length ?? 0) > maxLength);
      return bytes ? withBody(response, bytes) : response;
    },
  };
}
