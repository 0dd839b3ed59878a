// Runs the example in fixtures/tax/.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generate, writeOutput } from "../../mod.ts";
import { folderOf, listen, ROOT } from "./project.ts";

/** Serves the agency, which keeps its `requests`. The generated client in its `folder` has its address. */
export async function startAgency(keys, seller: string) {
  const folder = folderOf({ "service.pem": keys.certificate });
  cpSync(join(ROOT, "fixtures/tax"), folder, { recursive: true });
  const requests = [];
  const server = listen(async (request) => {
    requests.push(await request.clone().text());
    return handler(request);
  });
  const wsdl = join(folder, "agency.wsdl");
  Deno.writeTextFileSync(wsdl, Deno.readTextFileSync(wsdl).replace("http://localhost:8080/agency", server.url));
  const options = {
    wsdl,
    schemas: [join(folder, "invoice.xsd")],
    offline: true,
    server: true,
    with: ["xml", "xmldsig"],
  };
  writeOutput(join(folder, "generated"), (await generate(options)).files);
  const handler = (await import(pathToFileURL(join(folder, "agency.ts")).href)).agency(keys, seller);
  return { ...server, folder, requests };
}
