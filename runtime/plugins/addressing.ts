import type { SoapPlugin, SoapRequest } from "../api.ts";
import { randomUuid } from "../bytes/random.ts";
import { WSA } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";
import { blockNamesIn, withHeader } from "./request.ts";

/**
 * An action sent over HTTP must be empty or agree with the header (SOAP binding, sections 2.4 and 4.2). Beyond ASCII it
 * cannot agree.
 */
function withMatchingAction(request: SoapRequest): SoapRequest {
  const action = /^[ -~]*$/.test(request.action) ? request.action : "";
  if (request.version === "1.2") {
    const type = request.headers.get("content-type")!.replace(
      /;\s*action="[^"]*"/,
      () => action && `; action="${action}"`,
    );
    return withHeader(request, "content-type", type);
  }
  return request.headers.get("soapaction") === '""' ? request : withHeader(request, "soapaction", `"${action}"`);
}

/**
 * Sends the WS-Addressing 1.0 headers Action, MessageID, ReplyTo and To, except those that the call already has.
 * `to` replaces the endpoint as the To address.
 */
export function addressing(options: { to?: string } = {}): SoapPlugin {
  return {
    send(request, next): Promise<Response> {
      const given = blockNamesIn(request, WSA);
      const blocks = Object.entries({
        Action: escapeXml(request.action),
        MessageID: `urn:uuid:${randomUuid()}`,
        ReplyTo: `<wsa:Address>${WSA}/anonymous</wsa:Address>`,
        To: escapeXml(options.to ?? request.url),
      }).filter(([name]) => !given.includes(name))
        .map(([name, content]) => `<wsa:${name} xmlns:wsa="${WSA}">${content}</wsa:${name}>`);
      const base = given.includes("Action") ? request : withMatchingAction(request);
      return next({ ...base, soapHeaders: [...blocks, ...request.soapHeaders] });
    },
  };
}
