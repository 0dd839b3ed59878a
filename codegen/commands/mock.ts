import { unescapeXml } from "../../runtime/xml/text.ts";
import type { Compiled } from "../compile.ts";
import { type Diagnostic, printable } from "../diagnostics.ts";
import { mockHandler } from "../explore/mock.ts";
import { demand } from "../io/permissions.ts";
import { checkReplies, readReply } from "../io/saved_replies.ts";
import { serve } from "../io/serve.ts";
import type { Deliver } from "../jobs/perform.ts";
import type { Job, Order } from "../jobs/plan.ts";
import { DEFAULT_POLL_MS, WatchLoop } from "../jobs/watch_loop.ts";
import { demandService, load } from "./load.ts";
import { chooseSource } from "./source.ts";
import { masked, out, report } from "./terminal.ts";
import { printingUpdates } from "./watch.ts";

type Handler = (request: Request) => Promise<Response>;

/** The flags of `mock` that are no config keys. */
interface MockFlags {
  port: number;
  watch?: boolean;
  poll?: number;
}

/** The reason in a Fault of either SOAP version, as the handler writes it. */
const FAULT_REASON = /(?:<faultstring>|xml:lang="en">)([^<]*)/;

function mockOf(job: Job, compiled: Compiled, diagnostics: Diagnostic[]): Handler {
  demandService(compiled, job);
  const { tables, documents } = compiled;
  const { replies } = job;
  if (replies === undefined) return mockHandler(tables, documents);
  diagnostics.push(...checkReplies(replies, tables));
  return mockHandler(tables, documents, (operation) => readReply(replies, operation));
}

async function loadMock(job: Job): Promise<Handler> {
  const diagnostics: Diagnostic[] = [];
  const handler = mockOf(job, await load(job), diagnostics);
  report(diagnostics);
  return handler;
}

/** Starts a loop that keeps the mock up to date. While the WSDL is broken, the last good mock goes on answering. */
async function watchMock(plan: () => Job[], order: Order, pollMs: number): Promise<[Handler, WatchLoop]> {
  let current: Handler | undefined;
  let served = "";
  const deliver: Deliver = (job, compiled, { diagnostics = [] }) => {
    current = mockOf(job, compiled, diagnostics);
    // A poll is news only if a document has changed.
    const { entry, targets } = compiled.documents;
    const text = [entry, ...targets.values()].map(({ source }) => source.text).join();
    const written = text === served ? [] : [job.wsdl];
    served = text;
    return Promise.resolve({ written, notes: [], paths: [], findAltered: () => [] });
  };
  const printing = printingUpdates(({ job }) => out(`Loaded ${masked(job.wsdl)}`));
  const loop = new WatchLoop({ order, plan, deliver, pollMs, ...printing });
  await loop.start();
  const unavailable = (): Response =>
    new Response("The WSDL cannot be read; see the mock's output.\n", { status: 503 });
  return [async (request) => await current?.(request) ?? unavailable(), loop];
}

function logging(handler: Handler): Handler {
  return async (request) => {
    const response = await handler(request);
    const reason = response.ok ? "" : FAULT_REASON.exec(await response.clone().text())?.[1] ?? "";
    out(printable(`${request.method} ${masked(request.url)} ${response.status} ${unescapeXml(reason)}`.trimEnd()));
    return response;
  };
}

/** Serves a mock of a service until the process is stopped. */
export async function runMock(
  wsdl: string | undefined,
  order: Order,
  { port, watch, poll }: MockFlags,
): Promise<number> {
  const plan = (): Job[] => [{ ...chooseSource(wsdl, order), server: true, validate: true }];
  const [job] = plan();
  const [handler, loop] = watch ? await watchMock(plan, order, poll ?? DEFAULT_POLL_MS) : [await loadMock(job!)];
  try {
    demand({ name: "net", host: `127.0.0.1:${port}` });
    const { server, url } = await serve(logging(handler), port).catch((error) => {
      throw error.code === "EADDRINUSE" ? new Error(`port ${port} is in use; choose another with --port`) : error;
    });
    out(`Mock service at ${url}\nIts WSDL is at ${url}?wsdl`);
    return await new Promise((resolve) => server.on("close", () => resolve(0)));
  } finally {
    await loop?.close();
  }
}
