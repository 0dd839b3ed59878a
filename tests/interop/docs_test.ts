// Runs the examples of the README and the manual against local services.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ADDONS } from "../../codegen/addons.ts";
import { loadService } from "../../mod.ts";
import { startAgency } from "../support/agency.ts";
import { makeKeys } from "../support/keys.ts";
import { shop } from "../support/orders.ts";
import { PAGES, read } from "../support/pages.ts";
import { cliArguments, fixture, folderOf, listen, output, PEERS, ROOT, start } from "../support/project.ts";

const PAYMENTS = join(ROOT, "fixtures/payments.wsdl");

/** A block whose first line is a comment with a file's name is saved under that name, for later blocks to use. */
function fileNameOf(code: string, language: string): string {
  return /^(?:\/\/|<!--) ([\w/.]+\.\w+)(?: -->)?\n/.exec(code)?.[1] ?? `example.${language}`;
}

Deno.test("the examples run", async ({ step }) => {
  const { createHandler, sign, SoapFault } = await fixture("orders");
  await using orders = listen(
    createHandler(shop(SoapFault), { understands: true, wsdl: read("fixtures/orders.wsdl") }),
  );
  await using payments = listen((await loadService({ wsdl: PAYMENTS })).createMock());
  const [client, server] = [makeKeys("client"), makeKeys("server")];
  const secrets = {
    "client.key": client.privateKey,
    "client.pem": client.certificate,
    "server.key": server.privateKey,
    "ca.pem": server.certificate,
    "service.pem": server.certificate,
    "token.txt": "abc",
  };
  await using secure = start("node", [join(PEERS, "secure_server.mjs"), folderOf(secrets), orders.url]);
  const [, front, proxy] = await secure.expect(/at (\S+) (\S+)\n/);
  await using agency = await startAgency(server, client.certificate);
  const local = (text: string) =>
    text.replace("http://localhost:8080/agency", agency.url).replace(
      /https:\/\/soap.example.com\/orders|http:\/\/localhost:8080\/orders\w*/g,
      `${orders.url}orders`,
    )
      .replace("https://soap.example.com/payments", payments.url)
      .replace("https://secure.example.com/orders", front).replace("http://proxy.example.com:3128", proxy)
      .replace(/@wsdl2ts\/wsdl2ts\/(load|node|vite)/g, (_, name) =>
        pathToFileURL(join(ROOT, `codegen/entries/${name}.ts`)).href)
      .replace("@wsdl2ts/wsdl2ts", pathToFileURL(join(ROOT, "mod.ts")).href);

  for (const page of PAGES.filter((page) => read(page).includes("```ts"))) {
    await step(page, async () => {
      const cwd = folderOf({
        ...secrets,
        "orders.wsdl": local(read("fixtures/orders.wsdl")),
        "agency.wsdl": local(read("fixtures/tax/agency.wsdl")),
        "invoice.xsd": read("fixtures/tax/invoice.xsd"),
        "package.json": '{ "type": "module" }',
      });
      const options = { cwd, env: { SOAP_PASSWORD: "pw", NO_PROXY: "", no_proxy: "" } };
      const wsdl2ts = (...args) => output(Deno.execPath(), cliArguments(args, ["-A"]), options);
      const deno = (...args) =>
        output(Deno.execPath(), [
          ...args.slice(0, -1),
          "--config",
          join(ROOT, "deno.json"),
          "-RWE",
          "--unstable-kv",
          "--allow-net=127.0.0.1",
          args.at(-1),
        ], options);
      await wsdl2ts(
        page === "README.md" ? PAYMENTS : "orders.wsdl",
        "--server",
        "--bundle",
        "--with",
        ADDONS.join(),
      );
      const openssl = (line) => output("openssl", line.split(" "), options);
      if (read(page).includes("client.p12")) {
        await openssl("pkcs12 -export -inkey client.key -in client.pem -passout pass:pw -out client.p12");
        await openssl("pkey -in client.key -aes256 -passout pass:pw -out locked.key");
      }
      symlinkSync(join(PEERS, "node_modules"), join(cwd, "node_modules"));

      for (const [, , language, written] of read(page).matchAll(/^( *)```(\w+)\n([^]*?)^\1```/gm)) {
        const code = local(written);
        const file = fileNameOf(code, language);
        mkdirSync(dirname(join(cwd, file)), { recursive: true });
        writeFileSync(join(cwd, file), code);
        if (language === "ts") await (code.includes("Deno.test(") ? deno("test", file) : deno("run", "--check", file));
        if (language === "js") await output("node", [file], options);
        if (language === "json") await wsdl2ts("--config", file);
        for (const [, line, target] of code.matchAll(/^ *wsdl2ts (.*?)(?: > (.*))?$/gm)) {
          const printed = await wsdl2ts(...line.split(" ").map((word) => word.replaceAll("'", "")));
          if (target) writeFileSync(join(cwd, target), printed);
        }
        for (const [, line] of code.matchAll(/^openssl (.*)$/gm)) {
          await openssl(line);
          const converted = readFileSync(join(cwd, line.split(" ").at(-1)), "utf8");
          assert.ok(sign({ privateKey: converted, certificate: converted + client.certificate }));
        }
        if (written.includes("login.cms")) {
          assert.equal(await openssl("cms -verify -inform DER -in login.cms -noverify"), "<login>Zoë</login>");
        }
        if (written.includes("proxy.example.com")) await secure.expect(/tunnel/);
      }
    });
  }
});
