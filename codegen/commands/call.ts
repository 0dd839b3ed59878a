import { readFileSync } from "node:fs";
import process from "node:process";
import { digestAuth } from "../../runtime/logins/digest_auth.ts";
import { ntlmFetch } from "../../runtime/logins/ntlm.ts";
import type { SoapClientOptions, SoapMethod, SoapPlugin } from "../../runtime/api.ts";
import { DecodeError } from "../../runtime/errors.ts";
import { readWhole, withBody } from "../../runtime/http/body.ts";
import { causesOf } from "../../runtime/http/failures.ts";
import { limitsOf } from "../../runtime/limits.ts";
import {
  basicAuth,
  bearerAuth,
  clientFor,
  EncodeError,
  HttpError,
  log,
  SoapFault,
  usernameToken,
} from "../../runtime/mod.ts";
import { Masker } from "../../runtime/plugins/mask.ts";
import type { Operation, Port } from "../../runtime/tables.ts";
import { type Diagnostic, printable, startOf, WsdlError } from "../diagnostics.ts";
import { findOperation } from "../explore/inspect.ts";
import { fromJson } from "../explore/json.ts";
import { inBody, parseSavedXml, type SavedXml } from "../explore/saved_xml.ts";
import { plainJson } from "../../runtime/json/scalars.ts";
import { bytesAt, statusOf } from "../io/files.ts";
import { adviceOnTls, type Network, networkFor } from "../io/network.ts";
import type { Order } from "../jobs/plan.ts";
import type { SavedMessage } from "../learn/messages.ts";
import { learnPatch } from "../learn/mod.ts";
import { withChanges } from "../learn/patch_text.ts";
import { decodeDocument } from "../load/text.ts";
import type { Tables } from "../lower/mod.ts";
import type { Patch, SourceOptions } from "../options.ts";
import { givenPatch } from "./learn.ts";
import { findTarget, loadWithPorts, operationNamesOf } from "./load.ts";
import { isAllowed } from "../io/permissions.ts";
import { describeFailure, err, fail, indentXml, out, paint, printJson, report, UsageError } from "./terminal.ts";

/** The flags of `call`. */
export interface CallFlags {
  data?: string;
  xml?: string;
  soapHeaders?: string;
  httpHeader?: Record<string, string>;
  endpoint?: string;
  port?: string;
  auth?: SourceOptions["auth"] | "wsse" | "wsse-digest";
  dryRun?: boolean;
  verbose?: boolean;
}

/** The client's options for the credentials in the environment. */
function loginOf(
  auth: CallFlags["auth"],
  { tls }: Network,
): Pick<SoapClientOptions, "fetch"> & { plugins: SoapPlugin[] } {
  const names = ["WSDL2TS_USERNAME", "WSDL2TS_PASSWORD", "WSDL2TS_TOKEN"];
  const readable = names.filter((variable) => isAllowed({ name: "env", variable }));
  if (!readable.length && !auth) {
    err(paint("dim", "note: no credentials are sent, since reading them needs --allow-env", process.stderr));
    return { plugins: [] };
  }
  const [username, password, token] = names.map((name) =>
    readable.includes(name) || (auth && name !== "WSDL2TS_TOKEN") ? process.env[name] : undefined
  );
  const plugins = token ? [bearerAuth(token)] : [];
  if (!username && !password && !auth) return { plugins };
  if (!username || password === undefined) {
    throw new UsageError(
      "set both WSDL2TS_USERNAME and WSDL2TS_PASSWORD in the environment; the password may be empty",
    );
  }
  const credentials = { username, password };
  if (auth?.startsWith("wsse")) {
    return { plugins: [...plugins, usernameToken({ ...credentials, digest: auth === "wsse-digest" })] };
  }
  if (token) throw new UsageError("WSDL2TS_TOKEN and WSDL2TS_USERNAME are both set; unset one, or use --auth wsse");
  if (auth === "ntlm") return { plugins: [], fetch: ntlmFetch({ ...credentials, tls }) };
  return { plugins: [auth === "digest" ? digestAuth(credentials) : basicAuth(credentials)] };
}

/** A 401's message, with the flags of this command in place of the plugins that a program would use. */
function withFlags(message: string): string {
  return message.replace(/\((basic|digest|ntlm)(Auth|Fetch)[^;)]*/g, "(--auth $1").replace(
    "(bearerAuth)",
    "(WSDL2TS_TOKEN)",
  );
}

/** The text of the file that a flag names; `-` is standard input. */
function readInput(flag: string, file: string): string {
  if (file !== "-" && !statusOf(file)) {
    throw new WsdlError(`cannot be found; check the path after ${flag}`, startOf(file));
  }
  const diagnostics: Diagnostic[] = [];
  const text = decodeDocument(file === "-" ? readFileSync(0) : bytesAt(file), file, undefined, diagnostics);
  report(diagnostics);
  return text;
}

/** The JSON of a flag, which is the text itself, `@FILE`, or `@-` for standard input; and its name for diagnostics. */
function jsonOf(flag: string, value: string): [text: string, file: string] {
  if (value[0] === "@") return [readInput(flag, value.slice(1)), value.slice(1)];
  if (/^[^{["]+\.json$/.test(value)) throw new UsageError(`to read a file, write ${flag} @${value}`);
  return [value, flag];
}

/** The request that `--xml` names, if any. */
function savedRequestOf({ xml, soapHeaders, auth }: CallFlags): SavedXml | undefined {
  if (xml === undefined) return undefined;
  const file = xml.replace(/^@/, "");
  const saved = parseSavedXml(readInput("--xml", file), file);
  if (saved.isEnvelope && (soapHeaders !== undefined || auth?.startsWith("wsse"))) {
    throw new UsageError("an envelope is sent as it is; to add --soap-headers or --auth wsse, save its Body's content");
  }
  return saved;
}

/** A plugin that puts a saved request in the place of the encoded one. */
function sendingSaved({ text, isEnvelope }: SavedXml): SoapPlugin {
  return {
    order: -Infinity,
    send(request, next): Promise<Response> {
      if (isEnvelope) return next({ ...request, envelope: () => text });
      return next({ ...request, soapBody: inBody(/^<([^\s/>]+)/.exec(request.soapBody)![1]!, text) });
    },
  };
}

/** The operation to call. A saved envelope goes to a port of its own SOAP version, where there is one. */
function operationFor(tables: Tables, name: string, portName: string | undefined, saved?: SavedXml): [Port, Operation] {
  const matching = tables.service.ports.find(({ version, operations }) =>
    version === saved?.version && operations.some((operation) => operation.name === name)
  );
  const [port, operation] = findOperation(tables, name, portName ?? matching?.name);
  if (!saved) return [port, operation];
  // The client then has no input to check or to write.
  const replayed = { ...operation, input: { ...operation.input, parts: [] }, mimeParts: [] };
  return [{ ...port, version: saved.version ?? port.version, operations: [replayed] }, replayed];
}

/** Hides secrets in what a server says, which may quote the request. */
function replyMasker(): Masker {
  const readable = ["WSDL2TS_PASSWORD", "WSDL2TS_TOKEN"].filter((variable) => isAllowed({ name: "env", variable }));
  return new Masker([], readable.map((variable) => process.env[variable] ?? ""));
}

function printFault({ code, subcodes, message, faultName, detail, status }: SoapFault): void {
  const masker = replyMasker();
  const title = `Fault ${[code, ...subcodes].join(" / ")} (HTTP ${status}): ${masker.xml(withFlags(message))}`;
  err(paint("red", printable(title), process.stderr));
  if (faultName || (detail as unknown[]).length) {
    const json = JSON.stringify(
      plainJson(detail),
      (_, value) => typeof value === "string" ? masker.xml(value) : value,
      2,
    );
    err(`${printable(faultName ?? "Detail")}: ${json}`);
  }
}

/** Ends a dry run where the request would leave. */
const DRY_RUN = Symbol();

const printRequest: SoapPlugin = {
  order: Infinity,
  send(request): never {
    // Only what came from the environment is hidden; the rest is what the user typed.
    const masker = new Masker([]);
    const soapHeaders = request.soapHeaders.map((block) =>
      block.startsWith("<wsse:Security") ? masker.xml(block) : block
    );
    out(
      `POST ${masker.text(request.url)}\n${masker.headers(request.headers)}\n${
        indentXml({ ...request, soapHeaders }.envelope())
      }`,
    );
    throw DRY_RUN;
  },
};

/** A plugin that adds each reply to `replies`, for a patch to be learned from. */
function savingReplies(operation: string, replies: SavedMessage[]): SoapPlugin {
  return {
    order: -Infinity,
    async send(request, next): Promise<Response> {
      const response = await next(request);
      const bytes = await readWhole(response, limitsOf(), request.signal);
      replies.push({
        name: "the reply",
        bytes,
        contentType: response.headers.get("content-type") ?? "",
        operation,
        direction: "reply",
      });
      return withBody(response, bytes);
    },
  };
}

function printPatch(changes: Patch): void {
  if (!Object.keys(changes).length) return;
  err(`To make the types match this reply, put these entries in a file for --patch:\n${withChanges("{}", changes)}`);
}

/** Calls one operation and prints its result as JSON. */
export async function runCall(args: Array<string | undefined>, order: Order, flags: CallFlags): Promise<number> {
  const { source, name } = await findTarget(args, order, operationNamesOf);
  if (name === undefined) throw new UsageError("name the operation to call; `wsdl2ts inspect` lists them");
  const { tables, documents } = await loadWithPorts(source);
  const saved = savedRequestOf(flags);
  const [port, operation] = operationFor(tables, name, flags.port, saved);
  const input = flags.data === undefined ? undefined : fromJson(...jsonOf("--data", flags.data), operation.input.parts);
  const soapHeaders = fromJson(...jsonOf("--soap-headers", flags.soapHeaders ?? "{}"), operation.input.headers ?? []);
  const endpoint = flags.endpoint ?? port.address ?? "";
  if (!/^https?:\/\/./i.test(endpoint)) {
    throw new UsageError(
      flags.endpoint
        ? "--endpoint must start with http:// or https://"
        : "the WSDL has no http(s) address; give one with --endpoint",
    );
  }
  const replies: SavedMessage[] = [];
  let departs = false;
  const network = await networkFor(source);
  const login = loginOf(flags.auth ?? source.auth, network);
  const options: SoapClientOptions = {
    fetch: login.fetch ?? network.fetch,
    port: port.name,
    endpoint,
    headers: flags.httpHeader,
    soapHeaders: soapHeaders as SoapClientOptions["soapHeaders"],
    timeoutMs: source.timeoutMs,
    onWarning({ message }): void {
      departs = true;
      err(paint("yellow", `warning: ${printable(message)}`, process.stderr));
    },
    plugins: [
      ...saved ? [sendingSaved(saved)] : [],
      ...operation.output ? [savingReplies(name, replies)] : [],
      ...login.plugins,
      ...flags.dryRun ? [printRequest] : [],
      ...flags.verbose && !flags.dryRun ? [log({ write: err })] : [],
    ],
  };
  try {
    const service = { ...tables.service, ports: [port] };
    const client = clientFor<Record<string, SoapMethod<unknown, unknown>>>(service, options);
    printJson(await client[name]!(input));
  } catch (error) {
    if (error === DRY_RUN) return 0;
    if (error instanceof DecodeError) departs = true;
    if (error instanceof SoapFault) printFault(error);
    else if (error instanceof HttpError) {
      const page = replyMasker().xml(error.body).replace(/\s+/g, " ").slice(0, 300);
      err(printable(`${withFlags(error.message)}: ${page}`));
    } else if (error instanceof EncodeError) {
      err(printable(`wsdl2ts: ${error.message}; \`inspect WSDL ${name}\` shows a valid --data`));
    } else {
      const advice = adviceOnTls(error);
      fail(advice ? `${describeFailure(causesOf(error).at(-1))}; ${advice}` : describeFailure(error));
    }
    return 1;
  } finally {
    if (departs) printPatch(learnPatch(documents, source, givenPatch(source), replies.slice(-1)).changes);
  }
  return 0;
}
