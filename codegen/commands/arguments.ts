// The one place that knows commander.
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { closest } from "../../runtime/features/suggest.ts";
import { ADDON_MANIFEST, ADDONS } from "../addons.ts";
import { UsageError } from "../diagnostics.ts";
import { statusOf } from "../io/files.ts";
import { demand } from "../io/permissions.ts";
import { integerIn, InvalidValue, MAX_MS, parseHeader, parseNames } from "../jobs/option_kinds.ts";
import { type FlagGroup, OPTION_ROWS, type Settings } from "../jobs/option_table.ts";
import { type Order, planJobs } from "../jobs/plan.ts";
import { DEFAULT_POLL_MS } from "../jobs/watch_loop.ts";
import { AUTH_SCHEMES } from "../options.ts";
import { UnknownName } from "../suggest.ts";
import { runGenerate } from "./generate.ts";
import { chooseSource, sourceAt } from "./source.ts";
import { describeFailure, err, fail, ignoreClosedPipes, out } from "./terminal.ts";

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;
export const VERSION = "0.1.0";

/** The ways to log in that only `call` has. They are not for downloading the WSDL. */
const CALL_LOGINS = ["wsse", "wsse-digest"];
const PROJECT_WSDL = "a path or URL (default: the WSDL of the config, or of this folder)";

/** The config key of each flag that comes from the table of options. */
const keysOfFlags = new WeakMap<Option, keyof Settings>();

/** The flags of generating that are no config keys. */
interface ModeFlags {
  watch?: boolean;
  check?: boolean;
  poll?: number;
}

/** Takes a command's exit status. */
type Done = (status: number) => void;

/** A flag whose text `parse` reads. */
function parsed<Value>(syntax: string, help: string, parse: (text: string, previous?: Value) => Value): Option {
  return new Option(syntax, help).argParser((text, previous?: Value) => {
    try {
      return parse(text, previous);
    } catch (error) {
      throw error instanceof InvalidValue ? new InvalidArgumentError(error.message) : error;
    }
  });
}

/** Gives a command one group of flags from the table of options. */
function addFlags(command: Command, group: FlagGroup): Command {
  for (const [key, { kind, flag }] of OPTION_ROWS) {
    if (flag?.[0] !== group) continue;
    const [, syntax, help] = flag;
    const option = kind.parse ? parsed(syntax, help, kind.parse) : new Option(syntax, help);
    if (kind.choices) option.choices(kind.choices);
    if (key === "auth" && command.name() === "call") {
      option.choices([...AUTH_SCHEMES, ...CALL_LOGINS]);
      option.description = "how to log in, for the call (default: basic) and for the WSDL";
    }
    keysOfFlags.set(option, key);
    command.addOption(option);
  }
  return command;
}

function addWatchFlags(command: Command, help: string): Command {
  const pollHelp = `with --watch, how often to fetch a URL (default: ${DEFAULT_POLL_MS})`;
  return command.option("-w, --watch", help).addOption(parsed("--poll <ms>", pollHelp, integerIn(1, MAX_MS)));
}

/** Adds the flags for reading a WSDL, and examples. */
function addCommon(command: Command, examples: string[]): Command {
  return addFlags(command, "reading")
    .option("--config <file>", 'take options from this file, or from its "wsdl2ts" key')
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  wsdl2ts ${example}`).join("\n")}`);
}

function typedOptions(command: Command): Option[] {
  return command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
}

/** What was typed, before a command's name or after it. The config supplies the rest. */
function orderOf(command: Command): Order {
  demand({ name: "read", path: "." });
  const settings: Record<string, unknown> = {};
  for (const holder of command.parent ? [command.parent, command] : [command]) {
    for (const option of typedOptions(holder)) {
      const key = keysOfFlags.get(option);
      if (key) settings[key] = holder.getOptionValue(option.attributeName());
    }
  }
  if (CALL_LOGINS.includes(settings["auth"] as string)) delete settings["auth"];
  return { settings, config: command.getOptionValue("config") ?? command.parent?.getOptionValue("config") };
}

/** The folder that the first job writes to. A config that cannot be read is reported later. */
function firstOutOf(order: Order): string {
  try {
    return order.settings.out ?? planJobs(order)[0]!.out;
  } catch {
    return "generated";
  }
}

function refuseMisspeltCommand(argument: string, program: Command): void {
  if (!/^\w+$/.test(argument) || statusOf(argument)) return;
  const command = closest(argument, program.commands.map((each) => each.name()));
  if (command) throw new UsageError(`there is no file or command "${argument}"; did you mean "${command}"?`);
}

async function generateAction(wsdls: string[], flags: ModeFlags, program: Command): Promise<number> {
  const order = orderOf(program);
  if (wsdls[0]) {
    refuseMisspeltCommand(wsdls[0], program);
    order.settings.wsdl = wsdls;
  }
  if (!flags.check) demand({ name: "write", path: firstOutOf(order) });
  if (!flags.watch) return await runGenerate(planJobs(order), !!flags.check);
  const { runWatch } = await import("./watch.ts");
  return runWatch(order, flags.poll ?? DEFAULT_POLL_MS);
}

function addInspect(program: Command, done: Done): void {
  addCommon(program.command("inspect"), ["inspect shop.wsdl", "inspect shop.wsdl AddItem", "inspect AddItem"])
    .description("list ports and operations, or show one operation, element or type with a sample")
    .argument("[wsdl]", PROJECT_WSDL).argument("[name]", "an operation, an element or a type")
    .option("--minimal", "show only what is required")
    .option("--port <name>", "only this port")
    .option("--json", "print JSON")
    .action(async (first, second, flags, command) => {
      const { runInspect } = await import("./explore.ts");
      done(await runInspect([first, second], orderOf(command), flags));
    });
}

function addCall(program: Command, done: Done): void {
  addCommon(program.command("call"), [
    `call shop.wsdl AddItem --data '{"sku":"A-1"}'`,
    "call AddItem --data @item.json --dry-run",
    "call AddItem --xml request.xml",
  ])
    .summary("call one operation, with JSON in and out")
    .description(
      "Calls one operation, with JSON in and out. Big integers are digits, and bytes are base64.\nCredentials come from WSDL2TS_USERNAME and WSDL2TS_PASSWORD, or WSDL2TS_TOKEN.",
    )
    .usage("[options] [wsdl] <operation>")
    .argument("[wsdl]", PROJECT_WSDL).argument("[operation]")
    .option("--data <JSON|@FILE>", "the input; @- reads standard input")
    .addOption(
      new Option("--xml <file>", "send this envelope, or this content of a Body, as it is; - reads standard input")
        .conflicts("data"),
    )
    .option("--soap-headers <JSON|@FILE>", "SOAP headers, by part name")
    .option("--http-header <'K: V'>", "an HTTP header for the call (repeatable)", parseHeader)
    .option("--endpoint <url>", "where to send it (default: the WSDL's address)")
    .option("--port <name>", "the port (default: the first that has the operation)")
    .option("--dry-run", "print the request instead of sending it")
    .option("--verbose", "log the request and the reply to standard error")
    .action(async (first, second, flags, command) => {
      const { runCall } = await import("./call.ts");
      done(await runCall([first, second], orderOf(command), flags));
    });
}

function addMock(program: Command, done: Done): void {
  const mock = addCommon(program.command("mock"), ["mock shop.wsdl --port 8080", "mock --watch --replies replies/"]);
  addWatchFlags(addFlags(mock, "mock"), "follow changes to the WSDL, anything it imports, or the config")
    .description("serve sample answers or saved replies on the loopback address")
    .argument("[wsdl]", PROJECT_WSDL)
    .addOption(parsed("--port <N>", "the TCP port; 0 takes any free one", integerIn(0, 65535)).default(8080))
    .action(async (wsdl, flags, command) => {
      const { runMock } = await import("./mock.ts");
      done(await runMock(wsdl, orderOf(command), { ...program.opts(), ...flags }));
    });
}

function addOpenApi(program: Command, done: Done): void {
  addCommon(program.command("openapi"), ["openapi shop.wsdl --operations AddItem,GetItem > openapi.json"])
    .description("print the OpenAPI 3.1 document that a gateway serves")
    .argument("[wsdl]", PROJECT_WSDL)
    .addOption(parsed("--operations <A,B>", "only these operations", parseNames))
    .option("--port <name>", "the port (default: the first)")
    .action(async (wsdl, own, command) => {
      const { runOpenApi } = await import("./openapi.ts");
      const flags = { ...program.opts(), ...own };
      const source = chooseSource(wsdl, orderOf(command));
      if (flags.operations) delete source.operations;
      done(await runOpenApi(source, flags));
    });
}

function addDiff(program: Command, done: Done): void {
  addCommon(program.command("diff"), ["diff old/shop.wsdl shop.wsdl"])
    .description("show what changed between two WSDLs; exit 1 if it breaks a client")
    .argument("<old>").argument("<new>")
    .option("--json", "print JSON")
    .action(async (before, after, flags, command) => {
      const { runDiff } = await import("./explore.ts");
      const order = orderOf(command);
      done(await runDiff(sourceAt(before, order), sourceAt(after, order), !!flags.json));
    });
}

function addLearn(program: Command, done: Done): void {
  addCommon(program.command("learn"), ["learn shop.wsdl replies/ > shop.patch.json"])
    .summary("print the patch under which saved messages fit their types")
    .description(
      "Prints the smallest patch under which saved envelopes (replies, or requests that a server accepted) fit their\ntypes. With --patch, it prints that patch with the additions. What no patch can mend goes to standard error.",
    )
    .argument("<wsdl>").argument("<message...>", "files, or folders of them")
    .action(async (wsdl, paths, _, command) => {
      const { runLearn } = await import("./learn.ts");
      done(await runLearn(sourceAt(wsdl, orderOf(command)), paths));
    });
}

function addPull(program: Command, done: Done): void {
  addCommon(program.command("pull"), ["pull 'https://soap.example.com/shop?wsdl' wsdl/"])
    .description("save a WSDL and all that it imports, for generating with --offline")
    .argument("<url>").argument("<dir>")
    .action(async (url, folder, _, command) => {
      const { runPull } = await import("./pull.ts");
      done(await runPull(sourceAt(url, orderOf(command)), folder));
    });
}

function addonsHelp(): string {
  const width = Math.max(...ADDONS.map((name) => name.length));
  return `\nAdd-ons:\n${ADDONS.map((name) => `  ${name.padEnd(width)}  ${ADDON_MANIFEST[name].summary}`).join("\n")}`;
}

/** The command line. Each command is loaded only when it runs. */
function programOf(done: Done): Command {
  const program = new Command("wsdl2ts").exitOverride().enablePositionalOptions().version(VERSION)
    .configureOutput({
      writeOut: (text) => out(text.trimEnd()),
      writeErr: (text) => err(text.trimEnd()),
      // Commander would read the environment to decide on colour, which needs a permission of Deno's.
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    })
    .showHelpAfterError("(see --help)")
    .description(
      'Generates a typed SOAP client from each WSDL (a path, a glob or an http(s) URL), and readXml and writeXml from each XSD.\nWith none named, it takes the "wsdl2ts" key of deno.json or package.json, else *.wsdl.',
    )
    .argument("[wsdl...]")
    .action(async (wsdls, flags, command) => done(await generateAction(wsdls, flags, command)));
  addWatchFlags(program, "regenerate when the WSDL, anything it imports, or the config changes");
  program.addOption(new Option("--check", "write nothing; exit 1 if the output is out of date").conflicts("watch"));
  addFlags(program, "generating").addHelpText("after", addonsHelp());

  // A flag may stand before a command's name only if that command has the flag too.
  program.helpCommand(true).hook("preSubcommand", (_, command) => {
    const stray = typedOptions(program).find((option) => !command.options.some(({ long }) => long === option.long));
    if (stray) throw new UsageError(`${stray.long} is for generating, not for ${command.name()}`);
  });
  for (const add of [addInspect, addCall, addMock, addOpenApi, addDiff, addLearn, addPull]) add(program, done);

  return addCommon(program, [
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
    await programOf((result) => {
      status = result;
    }).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
    fail(describeFailure(error));
    return error instanceof UsageError || error instanceof UnknownName ? EXIT_USAGE : EXIT_FAILURE;
  }
}
