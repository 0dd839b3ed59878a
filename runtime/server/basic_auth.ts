// The guard for HTTP Basic (RFC 7617).
import { fromBinary } from "../bytes/bytes.ts";
import { SoapFault } from "../errors.ts";
import type { Credentials } from "../http/credentials.ts";
import { HANDLER_PHASE } from "../soap/phases.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../http/served.ts";
import { checkPasswordOptions, isRightPassword, type Passwords } from "../http/passwords.ts";

/** The options of `requireBasicAuth`. */
export type RequireBasicAuthOptions = Passwords;

const BASIC_CHALLENGE = 'Basic realm="SOAP", charset="UTF-8"';

/** Credentials are UTF-8, as the challenge asks. Java's and .NET's older clients send ISO-8859-1 all the same. */
function credentialsText(binary: string): string {
  if (!/[\x80-\xff]/.test(binary)) return binary;
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(fromBinary(binary));
  } catch {
    return binary;
  }
}

function basicCredentialsIn(header: string | null | undefined): Credentials | undefined {
  const encoded = /^Basic +([A-Za-z\d+/]+={0,2})$/i.exec(header ?? "")?.[1] ?? "";
  try {
    const [, username, password] = /^([^:\p{Cc}]+):(\P{Cc}*)$/u.exec(credentialsText(atob(encoded)))!;
    return { username: username!, password: password! };
  } catch {
    return undefined;
  }
}

/** Lets only those requests through that have a user's password by HTTP Basic. Others get a 401. */
export function requireBasicAuth(options: RequireBasicAuthOptions): $HandlerPlugin {
  checkPasswordOptions(options);
  return handlerPluginOf(HANDLER_PHASE.basicAuth, async (request, next) => {
    const { exchange, headers } = request;
    const sent = basicCredentialsIn(headers.get("authorization"));
    if (sent && await isRightPassword(options, sent.username, sent.password)) {
      exchange.caller = { ...exchange.caller, username: sent.username };
      return await next(request);
    }
    exchange.replyHeaders["www-authenticate"] = BASIC_CHALLENGE;
    const fault = new SoapFault({ code: "Client", reason: "A username and its password are needed", replyStatus: 401 });
    fault.cause = sent ? "its Basic password is not the user's" : "it has no Basic credentials";
    throw fault;
  });
}
