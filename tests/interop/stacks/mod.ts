// Builds and starts the servers in this folder, each for `await using`. All listen on 127.0.0.1 alone.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { folderOf, freePort, output, ROOT, start } from "../../support/project.ts";
import { reachable } from "../../support/workerd.ts";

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

/** Makes NAME.key and NAME.pem in a folder with OpenSSL, and gives them as `sign` takes them. */
export async function opensslKeys(cwd: string, name: string, ...options: string[]) {
  const files = ["-keyout", `${name}.key`, "-out", `${name}.pem`];
  const names = ["-utf8", "-subj", `/CN=${name}`, "-addext", "subjectAltName=IP:127.0.0.1"];
  await output("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", ...files, ...names, ...options], { cwd });
  const [privateKey, certificate] = ["key", "pem"].map((ending) =>
    readFileSync(join(cwd, `${name}.${ending}`), "utf8")
  );
  return { privateKey, certificate, paths: [join(cwd, `${name}.key`), join(cwd, `${name}.pem`)] };
}

/** The judges of logins, for ada of the domain EXAMPLE with the password "secret". */
async function buildLogins() {
  const cwd = await built("logins", async (cwd) => {
    writeFileSync(join(cwd, "ntlm.users"), "EXAMPLE:ada:secret\n");
    writeFileSync(join(cwd, "digest.users"), `ada:shop:${createHash("md5").update("ada:shop:secret").digest("hex")}\n`);
    // Apache reads them as the user nobody.
    for (const folder of [cwd, dirname(cwd)]) chmodSync(folder, 0o755);
    await output("javac", ["JdkNtlm.java"], { cwd });
  });
  // At this level gss-ntlmssp takes nothing but NTLMv2.
  return { cwd, env: { NTLM_USER_FILE: join(cwd, "ntlm.users"), LM_COMPAT_LEVEL: "5" } };
}

/** Apache before the service at `backend`: /ntlm asks for NTLM, and /digest and /digest/brief for Digest. */
export async function startApache(backend: string) {
  const { cwd, env } = await buildLogins();
  const port = freePort();
  // With -X it is one process, which leaves nothing behind when it is stopped.
  const server = start("/usr/sbin/apache2", ["-X", "-d", cwd, "-f", "httpd.conf"], {
    env: { ...env, PORT: `${port}`, BACKEND: backend },
  });
  const url = `http://127.0.0.1:${port}/`;
  await reachable(url);
  return { ...server, url };
}

/** The JDK's NTLM before a fixed reply. */
export async function startJdkNtlm(reply: string) {
  return serve("java", ["JdkNtlm", reply], await buildLogins(), (port) => ({ url: `http://127.0.0.1:${port}/` }));
}

/** gss-ntlmssp over HTTPS before a fixed reply. It shows the keys `shown`, and wants a login bound to `expected`. */
export async function startBoundNtlm(reply: string, shown, expected, hash: string) {
  const args = ["bound_ntlm.py", reply, ...shown.paths, expected.paths[1], hash];
  return serve("/usr/bin/python3", args, await buildLogins(), (port) => ({ url: `https://127.0.0.1:${port}/` }));
}

const WSS4J_JARS = "wss4j xmlsec commons-codec commons-logging slf4j-api slf4j-nop".split(" ");

/** WSS4J, trusting these certificates. Gives its own `certificate`, and `post(path, xml)` as Judge.java describes. */
export async function startWss4j(trusted: string[]) {
  const path = ["-cp", [".", ...WSS4J_JARS.map((name) => `/usr/share/java/${name}.jar`)].join(":")];
  const cwd = await built("wss4j", async (cwd) => {
    await opensslKeys(cwd, "server");
    const store = ["-name", "server", "-passout", "pass:secret", "-out", "server.p12"];
    await output("openssl", ["pkcs12", "-export", "-inkey", "server.key", "-in", "server.pem", ...store], { cwd });
    await output("javac", [...path, "-nowarn", "Judge.java"], { cwd });
  });
  const folder = folderOf(Object.fromEntries(trusted.entries()));
  return serve("java", [...path, "Judge", ...trusted.map((_, i) => join(folder, `${i}`))], { cwd }, (port) => ({
    certificate: readFileSync(join(cwd, "server.pem"), "utf8"),
    post: async (path, body) =>
      await (await fetch(`http://127.0.0.1:${port}/${path}`, { method: "POST", body })).text(),
  }));
}
