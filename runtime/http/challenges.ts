// What a server says of how to log in (RFC 9110 section 11).
import type { Reply } from "./call.ts";

/** One way to log in. */
export interface Challenge {
  /** In lower case. */
  scheme: string;
  /** The base64 text that NTLM has in place of parameters. */
  token: string | undefined;
  /** By name in lower case. */
  parameters: Map<string, string>;
}

const LOGIN_ADVICE = /* @__PURE__ */ new Map([
  ["basic", "Basic (basicAuth)"],
  ["bearer", "Bearer (bearerAuth)"],
  ["digest", "Digest (digestAuth, from --with digest)"],
  ["ntlm", "NTLM (ntlmFetch, from --with ntlm)"],
  ["negotiate", "Negotiate (ntlmFetch, from --with ntlm; not Kerberos)"],
]);

/** The members of a header's list. A comma between quotes separates nothing. */
function membersOf(header: string | null | undefined): string[] {
  return header?.match(/(?:"(?:\\.|[^"\\])*"?|[^,"])+/g)?.map((member) => member.trim()) ?? [];
}

/** The scheme that a member starts with, if it starts a challenge and is not one more parameter. */
function schemeOf(member: string): string | undefined {
  return /^[-\w.]+(?=$|\s+[^\s=])/.exec(member)?.[0];
}

/** The challenges of a WWW-Authenticate header. */
export function challengesOf(header: string | null | undefined): Challenge[] {
  const challenges: Challenge[] = [];
  for (const member of membersOf(header)) {
    const scheme = schemeOf(member) ?? "";
    const rest = member.slice(scheme.length).trim();
    const token = /^[\w+/]+=*$/.exec(rest)?.[0];
    if (scheme) challenges.push({ scheme: scheme.toLowerCase(), token, parameters: new Map() });
    const [, name, quoted, bare = ""] = /^([^\s=]+)\s*=\s*(?:"(.*)"|(.*))$/.exec(rest) ?? [];
    if (name) challenges.at(-1)?.parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, "$1") ?? bare);
  }
  return challenges;
}

/** The schemes that a response offers, as it spells them. */
export function offeredSchemes({ headers }: Pick<Reply, "headers">): string[] {
  return [...new Set(membersOf(headers.get("www-authenticate")).flatMap((member) => schemeOf(member) ?? []))];
}

/** The end of the message for a 401: each scheme that is offered, and what speaks it. */
export function loginAdvice(response: Reply): string {
  const offers = offeredSchemes(response).map((scheme) => LOGIN_ADVICE.get(scheme.toLowerCase()) ?? scheme);
  return response.status === 401 && offers.length ? `; the server offers ${offers.join(", ")}` : "";
}
