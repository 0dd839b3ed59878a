// Reads the JSON of a request to a gateway.
import { concat } from "../bytes/bytes.ts";
import { chunksUpTo } from "../http/body.ts";
import { nestsDeeper, parseExactly } from "./parse.ts";
import { problem } from "./problems.ts";

/** A request's JSON. It `isRounded` where a framework's parser has read the numbers first, as `createListener` says. */
interface RequestJson {
  value: unknown;
  isRounded: boolean;
}

interface JsonReading {
  maxBytes: number;
  maxDepth: number;
  onError(error: unknown): void;
}

function announcesBody({ headers }: Request): boolean {
  return Number(headers.get("content-length")) > 0 || headers.has("transfer-encoding");
}

/** An empty body stands for `{}`. A body that is lost must not, or the call would be made without its filters. */
function lostBody({ onError }: JsonReading): Response {
  const detail = "The request's body is missing, or a body parser has already read it";
  onError(new TypeError(`${detail}; mount the gateway before the parser, or by createListener (--with node)`));
  return problem(400, detail);
}

/** A request's JSON, or the response that refuses it. */
export async function jsonInRequest(request: Request, reading: JsonReading): Promise<RequestJson | Response> {
  const { maxBytes, maxDepth } = reading;
  const contentType = request.headers.get("content-type") ?? "";
  const coding = request.headers.get("content-encoding") ?? "identity";
  // A page of another origin cannot send this type without asking first.
  if (!/^application\/json\s*(;|$)/i.test(contentType) || coding !== "identity") {
    return problem(415, "Send application/json, with no content coding");
  }
  if (request.bodyUsed) return lostBody(reading);
  const body = await chunksUpTo(request, maxBytes, request.signal).catch(() => undefined);
  if (!body) return problem(400, "The body is cut off");
  if (body.size > maxBytes) return problem(413, `The body has more than ${maxBytes} bytes`);
  if (!body.size && announcesBody(request)) return lostBody(reading);
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(concat(body.chunks));
    if (nestsDeeper(text, maxDepth)) return problem(400, `The body nests more than ${maxDepth} levels deep`);
    return { value: text ? parseExactly(text) : undefined, isRounded: contentType.includes("numbers=rounded") };
  } catch (error) {
    return problem(400, `The body is not JSON: ${error instanceof SyntaxError ? error.message : "it is not UTF-8"}`);
  }
}
