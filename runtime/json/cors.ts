// Lets the pages of some origins call a gateway (the Fetch standard, section 3.2).
import { problem } from "./problems.ts";

type Responder = (request: Request) => Promise<Response>;

/** How long a browser may keep the answer to its preflight. */
const PREFLIGHT_SECONDS = 600;

/** The origins as browsers send them. A misspelt one would never match, and so is refused. */
function checkedOrigins(cors: string | readonly string[]): string[] {
  return [cors].flat().map((origin) => {
    if (origin === "*") return origin;
    const isOrigin = typeof origin === "string" && /^[a-z][-+.\w]*:\/\/[^/?#*@]+\/?$/i.test(origin) &&
      URL.canParse(origin);
    if (!isOrigin) throw new TypeError('`cors` takes origins such as "https://shop.example.com", or "*"');
    // An app's own scheme, such as capacitor:, has no origin for the URL parser.
    const parsed = new URL(origin).origin;
    return parsed === "null" ? origin.replace(/\/$/, "") : parsed;
  });
}

function answerToPreflight({ headers }: Request): Response {
  return new Response(null, {
    status: 204,
    headers: {
      "access-control-allow-methods": "GET, HEAD, POST",
      // The owner's login in front of the gateway may need any header.
      "access-control-allow-headers": headers.get("access-control-request-headers") ?? "content-type",
      "access-control-max-age": `${PREFLIGHT_SECONDS}`,
    },
  });
}

/** A gateway that also answers a browser's preflight, and lets pages of the listed origins read its responses. */
export function withCors(gateway: Responder, cors: string | readonly string[]): Responder {
  const origins = checkedOrigins(cors);
  return async (request) => {
    const origin = request.headers.get("origin");
    const allowed = origins.find((each) => each === "*" || each === origin);
    const isPreflight = request.method === "OPTIONS" && request.headers.has("access-control-request-method");
    let response: Response;
    if (!isPreflight) response = await gateway(request);
    else response = allowed ? answerToPreflight(request) : problem(403, "Pages of this origin may not call");
    if (allowed) response.headers.set("access-control-allow-origin", allowed);
    response.headers.append("vary", "Origin");
    return response;
  };
}
