// The one place that knows commander.
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { closest } from "../../runtime/features/suggest.ts";
import { statusOf } from "../io/files.ts";
import { type Addon, ADDONS, AUTH_SCHEMES, MAPPINGS, type SourceOptions, type TypeMap, typeMapOf } from "../options.ts";
import { UnknownName, unknownName } from "../suggest.ts";
import type { Settings } from "./config.ts";
import { runGenerate } from "./generate.ts";
import { type Job, planJobs } from "./jobs.ts";
import { demand } from "../io/permissions.ts";
import { describeFailure, err, fail, ignoreClosedPipes, out, UsageError } from "./terminal.ts";

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;
export const VERSION = "0.1.0";

type Table = Record<string, string>;

/** Flags as commander gives them. */
interface Flags extends Omit<Settings, "headers" | "timeoutMs" | "schemas"> {
  schema?: string[];
  header?: Table;
  timeout?: number;
  config?: string;
  watch?: boolean;
  check?: boolean;
  poll?: number;
}

function invalid(message: string): never {
  throw new InvalidArgumentError(message);
}

function integerIn(min: number, max: number): (text: string) => number {
  return (text) =>
    /^\d+$/.test(text) && +text >= min && +text <= max ? +text : invalid(`Expected a number from ${min} to ${max}.`);
}

/**
 * Splits `KEY=TARGET`. Either side may be a URL with a query, so `A?b=http://C=D` has two readings. `D` is the target
 * where that file exists, unless the text reads better as a whole key and a URL with a query.
 */
function splitCatalogEntry(text: string): [key: string, target: string] {
  const [, key, path] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  const [, keyOfUrl, url] = /^(.+)=(https?:\/\/.+)$/i.exec(text) ?? [];
  if (!url) return path ? [key!, path] : invalid("Expected URL=PATH.");
  const endsInParameter = /[?&][^=&]+$/.test(keyOfUrl!);
  const mayBePath = path !== undefined && path !== url && (endsInParameter || !url.includes("?"));
  return mayBePath && statusOf(path) ? [key!, path] : [keyOfUrl!, url];
}

function parseCatalog(text: string, previous: Table = {}): Table {
  const [key, target] = splitCatalogEntry(text);
  return { ...previous, [key]: target };
}

function parseHeader(text: string, previous: Table = {}): Table {
  const [, name, value] = /^([-!#$%&'*+.^`|~\w]+):[ \t]*([ -~]*)$/.exec(text) ?? [];
  // Commander's own message would quote the value, which may be a secret.
  if (!name) throw new UsageError("a header must read 'Name: value', in printable ASCII");
  return { ...previous, [name]: value! };
}

function parseMap(text: string, previous: TypeMap = {}): TypeMap {
  const entries = text.split(",").flatMap((pair): string[][] => {
    if (pair.trim() === "json") return Object.entries(typeMapOf("json"));
    const [names = "", target = ""] = pair.split("=").map((piece) => piece.trim());
    return names.split("|").map((name) => {
      if (!Object.hasOwn(MAPPINGS, name)) invalid(unknownName("type", name, [...Object.keys(MAPPINGS), "json"]));
      const targets = MAPPINGS[name as keyof TypeMap];
      return targets.includes(target) ? [name, target] : invalid(`${name} can be mapped to ${targets.join(" or ")}.`);
    });
  });
  return { ...previous, ...Object.fromEntries(entries) };
}

function parseNames(text: string, previous: string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim()).filter(Boolean);
  return names.length ? [...previous, ...names] : invalid("Expected names, separated by commas.");
}

function parseAddons(text: string, previous: string[] = []): string[] {
  const names = parseNames(text, previous);
  const unknown = names.find((name) => !ADDONS.includes(name as Addon));
  return unknown === undefined ? names : invalid(unknownName("add-on", unknown, ADDONS));
}

/** Only what was typed, so that the config supplies the rest. */
function settingsOf(
  { header, timeout, schema, format, config: _config, watch: _watch, check: _check, poll: _poll, ...rest }: Flags,
): Settings {
  return {
    ...rest,
    ...header && { headers: header },
    ...schema && { schemas: schema },
    ...timeout && { timeoutMs: timeout },
    ...format === false && { format },
  };
}

function sourceOf(wsdl: string, flags: Flags): SourceOptions {
  const { auth, catalog, offline, header, timeout, config, patch, lossless, schema, cert, key, ca } = flags;
  demand({ name: "read", path: "." });
  const [job] = planJobs({
    ...settingsOf({
      ...auth && AUTH_SCHEMES.includes(auth) && { auth },
      ...catalog && { catalog },
      ...offline && { offline },
      ...patch && { patch },
      ...schema && { schema },
      ...cert && { cert },
      ...key && { key },
      ...ca && { ca },
      ...lossless && { lossless },
      header,
      timeout,
    }),
    wsdl: [wsdl],
  }, config);
  return { ...job!, operations: undefined, map: undefined } as SourceOptions;
}

/** Adds the options for reading a WSDL, and examples. */
function finish(command: Command, examples: string[]): Command {
  const auth = command.name() === "call"
    ? new Option("--auth <kind>", "how to log in, for the call (default: basic) and for the WSDL")
      .choices([...AUTH_SCHEMES, "wsse", "wsse-digest"])
    : new Option("--auth <kind>", "log in for a WSDL, as WSDL2TS_USERNAME with WSDL2TS_PASSWORD").choices(AUTH_SCHEMES);
  return command
    .addOption(auth)
    .option(
      "--schema <file>",
      "add a schema, for readXml and writeXml (repeatable)",
      (file, all: string[] = []) => [...all, file],
    )
    .option(
      "--catalog <URL=PATH>",
      "read a URL, all URLs with this prefix, or a namespace from a path or URL (repeatable)",
      parseCatalog,
    )
    .option("--cert <file>", "a client certificate, PEM or PKCS#12, which WSDL2TS_PASSPHRASE opens")
    .option("--key <file>", "its private key, where that is a file of its own")
    .option("--ca <file>", "also trust this authority")
    .option("--offline", "never download a WSDL or schema")
    .option("--header <'K: V'>", "sent when fetching a WSDL, to its own origin only (repeatable)", parseHeader)
    .option("--timeout <ms>", "time for each request (default for a download: 30000)", integerIn(1, 2 ** 31 - 1))
    .option("--patch <file>", "correct the WSDL where it is wrong about its server")
    .option("--lossless", "give types a place for all that a message holds, to be written back whole")
    .option("--config <file>", 'take options from this file, or from its "wsdl2ts" key')
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  wsdl2ts ${example}`).join("\n")}`);
}

/** The folder that the first job writes to. A config that cannot be read is reported later. */
function outOf(plan: () => Job[]): string {
  try {
    return plan()[0]!.out;
  } catch {
    return "generated";
  }
}

async function generateAction(wsdls: string[], flags: Flags, program: Command): Promise<number> {
  demand({ name: "read", path: "." });
  const [first] = wsdls;
  const mayBeCommand = first !== undefined && /^\w+$/.test(first) && !statusOf(first);
  const command = mayBeCommand ? closest(first, program.commands.map((each) => each.name())) : undefined;
  if (command) throw new UsageError(`there is no file or command "${first}"; did you mean "${command}"?`);
  const plan = (): Job[] => planJobs({ ...settingsOf(flags), ...first && { wsdl: wsdls } }, flags.config);
  if (!flags.check) demand({ name: "write", path: flags.out ?? outOf(plan) });
  if (!flags.watch) return await runGenerate(plan(), !!flags.check);
  return (await import("./watch.ts")).runWatch(plan, flags.config, flags.poll ?? 2000);
}

/** The command line. Each command is loaded only when it runs, and hands its exit status to `done`. */
function programOf(done: (status: number) => void): Command {
  const program = new Command("wsdl2ts").exitOverride().enablePositionalOptions().version(VERSION)
    // Commander would read the environment to decide on colour, which needs a permission of Deno's.
    .configureOutput({
      writeOut: (text) => out(text.trimEnd()),
      writeErr: (text) => err(text.trimEnd()),
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    })
    .showHelpAfterError("(see --help)")
    .description(
      'Generates a typed SOAP client from each WSDL, a path or an http(s) URL, and readXml and writeXml from each XSD.\nWith none named, it takes the "wsdl2ts" key of deno.json or package.json, else *.wsdl.',
    )
    .argument("[wsdl...]")
    .option(
      "-o, --out <dir>",
      "where to write (default: ./generated; with several WSDLs, DIR/<name>/ each)",
      (dir) => dir || invalid("Expected a folder."),
    )
    .option("-w, --watch", "regenerate when the WSDL, anything it imports, or the config changes")
    .option("--poll <ms>", "with --watch, how often to fetch a URL (default: 2000)", integerIn(1, 2 ** 31 - 1))
    .addOption(new Option("--check", "write nothing; exit 1 if the output is out of date").conflicts("watch"))
    .option("--server", "also export createHandler")
    .option("--bundle", "also write bundle.js (one minified module) and bundle.d.ts")
    .option("--operations <A,B>", "only these operations or global elements, and the types they reach", parseNames)
    .option(
      "--map <XSD=TS>",
      "json, long|integer=number|string, decimal=number, wholeDecimal=number|bigint, dateTime=Date, base64Binary|hexBinary=string",
      parseMap,
    )
    .option("--with <A,B>", `also write these add-ons: ${ADDONS.join(", ")}`, parseAddons)
    .option("--validate", "also check facets (enumeration, pattern, length, range, digits)")
    .addOption(
      new Option("--import-extension <E>", "the extension in imports (default: as the project needs)").choices([
        "ts",
        "js",
        "none",
      ]),
    )
    .option("--runtime <specifier>", "import the runtime from a package instead of copying it")
    .option("--no-format", "skip dprint")
    .action(async (wsdls, flags, command) => done(await generateAction(wsdls, flags, command)));

  // The options for reading a WSDL may also stand before a command; no other may.
  const shared = (flags: Flags): Flags => ({ ...program.opts(), ...flags });
  program.helpCommand(true).hook("preSubcommand", (_, command) => {
    const stray = program.options.find((option) =>
      program.getOptionValueSource(option.attributeName()) === "cli" &&
      !command.options.some(({ long }) => long === option.long)
    );
    if (stray) throw new UsageError(`${stray.long} is for generating, not for ${command.name()}`);
  });

  finish(program.command("inspect"), ["inspect shop.wsdl", "inspect shop.wsdl AddItem"])
    .description("list ports and operations, or show one operation, element or type with a sample")
    .argument("<wsdl>").argument("[name]")
    .option("--minimal", "show only what is required")
    .option("--port <name>", "only this port")
    .option("--json", "print JSON")
    .action(async (wsdl, name, flags) =>
      done(await (await import("./explore.ts")).runInspect(sourceOf(wsdl, shared(flags)), name, flags))
    );

  finish(program.command("call"), [
    `call shop.wsdl AddItem --data '{"sku":"A-1"}'`,
    "call shop.wsdl AddItem --data @item.json --dry-run",
  ])
    .summary("call one operation, with JSON in and out")
    .description(
      "Calls one operation, with JSON in and out. Big integers are digits, and bytes are base64.\nCredentials come from WSDL2TS_USERNAME and WSDL2TS_PASSWORD, or WSDL2TS_TOKEN.",
    )
    .argument("<wsdl>").argument("<operation>")
    .option("--data <JSON|@FILE>", "the input; @- reads standard input")
    .option("--soap-headers <JSON|@FILE>", "SOAP headers, by part name")
    .option("--http-header <'K: V'>", "an HTTP header for the call (repeatable)", parseHeader)
    .option("--endpoint <url>", "where to send it (default: the WSDL's address)")
    .option("--port <name>", "the port (default: the first that has the operation)")
    .option("--dry-run", "print the request instead of sending it")
    .option("--verbose", "log the request and the reply to standard error")
    .action(async (wsdl, name, flags) =>
      done(await (await import("./call.ts")).runCall(sourceOf(wsdl, shared(flags)), name, { ...shared({}), ...flags }))
    );

  finish(program.command("mock"), ["mock shop.wsdl --port 8080"])
    .description("serve sample answers on the loopback address")
    .argument("<wsdl>")
    .option("--port <N>", "the TCP port; 0 takes any free one", integerIn(0, 65535), 8080)
    .action(async (wsdl, flags) =>
      done(await (await import("./mock.ts")).runMock(sourceOf(wsdl, shared(flags)), flags.port))
    );

  finish(program.command("openapi"), ["openapi shop.wsdl --operations AddItem,GetItem > openapi.json"])
    .description("print the OpenAPI 3.1 document that a gateway serves")
    .argument("<wsdl>")
    .option("--operations <A,B>", "only these operations", parseNames)
    .option("--port <name>", "the port (default: the first)")
    .action(async (wsdl, flags) =>
      done(await (await import("./openapi.ts")).runOpenApi(sourceOf(wsdl, shared(flags)), shared(flags)))
    );

  finish(program.command("diff"), ["diff old/shop.wsdl shop.wsdl"])
    .description("show what changed between two WSDLs; exit 1 if it breaks a client")
    .argument("<old>").argument("<new>")
    .option("--json", "print JSON")
    .action(async (old, now, flags) =>
      done(
        await (await import("./explore.ts")).runDiff(
          sourceOf(old, shared(flags)),
          sourceOf(now, shared(flags)),
          !!flags.json,
        ),
      )
    );

  finish(program.command("learn"), ["learn shop.wsdl replies/ > shop.patch.json"])
    .summary("print the patch under which saved messages fit their types")
    .description(
      "Prints the smallest patch under which saved envelopes (replies, or requests that a server accepted) fit their\ntypes. With --patch, it prints that patch with the additions. What no patch can mend goes to standard error.",
    )
    .argument("<wsdl>").argument("<message...>", "files, or folders of them")
    .action(async (wsdl, paths, flags) =>
      done(await (await import("./learn.ts")).runLearn(sourceOf(wsdl, shared(flags)), paths))
    );

  finish(program.command("pull"), ["pull 'https://soap.example.com/shop?wsdl' wsdl/"])
    .description("save a WSDL and all that it imports, for generating with --offline")
    .argument("<url>").argument("<dir>")
    .action(async (url, folder, flags) =>
      done(await (await import("./pull.ts")).runPull(sourceOf(url, shared(flags)), folder))
    );

  return finish(program, [
    "shop.wsdl -o src/shop",
    "invoice.xsd --with xmldsig",
    "--watch",
    "shop.wsdl --operations AddItem,GetItem --bundle",
    "inspect shop.wsdl AddItem",
  ]);
}

/** Runs the command line on `args` and resolves to its exit status: 0 done, 1 failed, 2 wrong usage. */
export async function main(args: string[]): Promise<number> {
  let status = 0;
  ignoreClosedPipes();
  try {
    await programOf((result) => status = result).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
    fail(describeFailure(error));
    return error instanceof UsageError || error instanceof UnknownName ? EXIT_USAGE : EXIT_FAILURE;
  }
}
