import { unescapeXml } from "../../runtime/xml/text.ts";
import { printable } from "../diagnostics.ts";
import { mockHandler } from "../explore/mock.ts";
import { serve } from "../io/serve.ts";
import type { SourceOptions } from "../options.ts";
import { loadWithPorts } from "./load.ts";
import { demand } from "../io/permissions.ts";
import { masked, out } from "./terminal.ts";

/** The reason in a Fault of either SOAP version, as the handler writes it. */
const FAULT_REASON = /(?:<faultstring>|xml:lang="en">)([^<]*)/;

/** Serves a mock of a service until the process is stopped. */
export async function runMock(source: SourceOptions, port: number): Promise<number> {
  const { tables, documents } = await loadWithPorts({ ...source, server: true });
  const handler = mockHandler(tables, documents);
  const logged = async (request: Request): Promise<Response> => {
    const response = await handler(request);
    const reason = response.ok ? "" : FAULT_REASON.exec(await response.clone().text())?.[1] ?? "";
    out(printable(`${request.method} ${masked(request.url)} ${response.status} ${unescapeXml(reason)}`.trimEnd()));
    return response;
  };
  demand({ name: "net", host: `127.0.0.1:${port}` });
  const { server, url } = await serve(logged, port).catch((error) => {
    throw error.code === "EADDRINUSE" ? new Error(`port ${port} is in use; choose another with --port`) : error;
  });
  out(`Mock service at ${url}\nIts WSDL is at ${url}?wsdl`);
  return new Promise((resolve) => server.on("close", () => resolve(0)));
}
