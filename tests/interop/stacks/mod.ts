// Builds and starts the servers in this folder, each for `await using`. All listen on 127.0.0.1 alone.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { folderOf, freePort, output, ROOT, start } from "../../support/project.ts";

const builds = new Map<string, Promise<string>>();

/** A scratch copy of a stack's sources, in which `build` has run once for all the tests of a file. */
function built(stack: string, build: (cwd: string) => Promise<void>): Promise<string> {
  if (!builds.has(stack)) {
    const cwd = folderOf();
    cpSync(join(ROOT, "tests/interop/stacks", stack), cwd, { recursive: true });
    builds.set(stack, build(cwd).then(() => cwd));
  }
  return builds.get(stack);
}

/** Starts a server and adds what `describe` gives once it is ready. A server that fails on the way is stopped. */
async function serve(program: string, args: string[], options, describe) {
  const server = start(program, args, options);
  try {
    const [line, port] = await server.expect(/^(?:ready(?: on (\d+))?|.*(?:Exception|Error).*)\n/m);
    assert.match(line, /^ready/, server.output());
    return { ...server, ...await describe(port) };
  } catch (error) {
    await server[Symbol.asyncDispose]();
    throw error;
  }
}

async function download(url: string): Promise<string> {
  const response = await fetch(url);
  const text = await response.text();
  assert.equal(response.status, 200, text);
  return text;
}

const AXIS_JARS = "axis jaxrpc saaj wsdl4j commons-discovery commons-logging javax.mail javax.activation".split(" ");

/** Axis 1.4, rpc/encoded. Gives its `url` and the text of its `wsdl`. */
export async function startAxis() {
  const path = ["-cp", [".", ...AXIS_JARS.map((name) => `/usr/share/java/${name}.jar`)].join(":")];
  const cwd = await built("axis", async (cwd) => {
    const sources = ["Item", "Missing", "Shop"].map((name) => `shop/${name}.java`);
    // Axis takes parameter names from the debug tables, and cannot read a class that uses invokedynamic.
    await output("javac", [...path, "-g", "-XDstringConcat=inline", "-nowarn", ...sources], { cwd });
  });
  return serve("java", [...path, "shop.Shop"], { cwd }, async (port) => {
    const url = `http://127.0.0.1:${port}/axis/services/Shop`;
    return { url, wsdl: await download(`${url}?wsdl`) };
  });
}

/** Dates and numbers must not follow the machine's zone or language. */
const MONO_ENV = { TZ: "UTC", LC_ALL: "C.UTF-8" };

function buildDotnet(): Promise<string> {
  return built("dotnet", async (cwd) => {
    Deno.mkdirSync(join(cwd, "bin"));
    const mcs = (...args) => output("mcs", args, { cwd });
    await mcs("-t:library", "-r:System.Web.Services,System.Web,System.Data", "-out:bin/Asmx.dll", "Asmx.cs");
    await mcs("-r:System.Web", "-out:bin/AsmxHost.exe", "AsmxHost.cs");
    await mcs("-r:System.ServiceModel,System.Runtime.Serialization", "Wcf.cs");
  });
}

/** ASMX on Mono, with the ports ShopSoap and ShopSoap12 at one `url`. Gives the text of its `wsdl`. */
export async function startAsmx() {
  const cwd = await buildDotnet();
  const origin = `http://127.0.0.1:${freePort()}/`;
  const url = `${origin}Shop.asmx`;
  // ASP.NET leaves its shadow copies in the temporary folder.
  const env = { ...MONO_ENV, TMPDIR: folderOf() };
  return serve("mono", ["bin/AsmxHost.exe", origin, "."], { cwd, env }, async () => ({
    url,
    wsdl: await download(`${url}?wsdl`),
  }));
}

/**
 * WCF on Mono: SOAP 1.1 at `url`, and SOAP 1.2 with WS-Addressing at `url12`. Its WSDL is several documents, so `wsdl`
 * is their texts by file name, as `moduleOf` takes them, with the imports pointed at each other.
 */
export async function startWcf() {
  const cwd = await buildDotnet();
  const base = `http://127.0.0.1:${freePort()}/shop`;
  return serve("mono", ["Wcf.exe", base], { cwd, env: MONO_ENV }, async () => {
    const wsdl: Record<string, string> = {};
    const queries = new Map([["service.wsdl", "wsdl"]]);
    for (const [file, query] of queries) {
      wsdl[file] = (await download(`${base}?${query}`)).replace(
        /"http:[^"?]*\?((wsdl|xsd)=(\w+))"/g,
        (_, query, kind, name) => {
          queries.set(`${name}.${kind}`, query);
          return `"${name}.${kind}"`;
        },
      );
    }
    return { url: `${base}/basic`, url12: `${base}/ws`, wsdl };
  });
}

/**
 * gSOAP, document/literal. Gives its `url` and the text of its `wsdl`. With `digest`, its `add` asks for HTTP Digest, as
 * ada with the password "secret".
 */
export async function startGsoap({ digest }: { digest?: "md5" | "sha256" } = {}) {
  const cwd = await built("gsoap", async (cwd) => {
    await output("soapcpp2", ["-1", "-S", "-L", "-x", "shop.h"], { cwd });
    // The library's structures depend on the flags that it was built with.
    const flags = (await output("pkg-config", ["--cflags", "gsoapssl++"])).match(/\S+/g) ?? [];
    const plugins = "/usr/share/gsoap/plugin";
    const sources = ["server.cpp", "soapC.cpp", "soapServer.cpp"]
      .concat(["httpda", "smdevp", "threads"].map((name) => `${plugins}/${name}.c`));
    const libraries = ["-lgsoapssl++", "-lssl", "-lcrypto", "-lz"];
    await output("g++", [...flags, `-I${plugins}`, "-o", "server", "-x", "c++", ...sources, ...libraries], { cwd });
  });
  const port = freePort();
  return serve(join(cwd, "server"), [String(port), ...digest ? [digest] : []], { cwd }, () => ({
    url: `http://127.0.0.1:${port}/`,
    wsdl: Deno.readTextFileSync(join(cwd, "Shop.wsdl")),
  }));
}
