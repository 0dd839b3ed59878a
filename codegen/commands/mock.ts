import { mockHandler } from "../explore/mock.ts";
import { serve } from "../io/serve.ts";
import type { SourceOptions } from "../options.ts";
import { load } from "./explore.ts";
import { out } from "./terminal.ts";

/** Serves a mock of a service until the process is stopped. */
export async function runMock(source: SourceOptions, port: number): Promise<number> {
  const { tables, documents } = await load(source);
  const { server, url } = await serve(mockHandler(tables, documents), port).catch((error) => {
    throw error.code === "EADDRINUSE" ? new Error(`port ${port} is in use; choose another with --port`) : error;
  });
  out(`Mock service at ${url}\nIts WSDL is at ${url}?wsdl`);
  return new Promise((resolve) => server.on("close", () => resolve(0)));
}
