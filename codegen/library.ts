// What the commands are made of, for programs.
import { compile } from "./compile.ts";
import { type Change, diffVersions } from "./explore/diff.ts";
import {
  findOperation,
  type OperationSample,
  type PortSummary,
  sampleOperation,
  summarizePorts,
} from "./explore/inspect.ts";
import { mockHandler } from "./explore/mock.ts";
import { networkFor } from "./io/network.ts";
import type { SourceOptions } from "./options.ts";
import type { SoapClientOptions, SoapMethod } from "../runtime/api.ts";
import { clientFor } from "../runtime/client.ts";
import type { Diagnostic } from "./diagnostics.ts";

/** A service held in memory, with no code generated. */
export interface LoadedService {
  /** The warnings and notes from reading it. */
  readonly diagnostics: Diagnostic[];
  /** Its ports and their operations. */
  inspect(): PortSummary[];
  /** One operation with a sample input and its envelope. Throws `RangeError` for an unknown name. */
  sample(operation: string, options?: { port?: string }): OperationSample;
  /** An untyped client, otherwise the same as one generated with `validate`. */
  createClient(options?: SoapClientOptions): Record<string, SoapMethod<unknown, unknown>>;
  /** A handler that checks requests, answers with samples, serves `?wsdl` and allows cross-origin calls. */
  createMock(): (request: Request) => Promise<Response>;
}

/** Reads a WSDL for use at run time. Throws `WsdlError`. */
export async function loadService(options: SourceOptions): Promise<LoadedService> {
  const diagnostics: Diagnostic[] = [];
  const { tables, documents } = await compile({ ...options, validate: true, server: true }, { diagnostics });
  const { tls, fetch } = await networkFor(options);
  return {
    diagnostics,
    inspect: () => summarizePorts(tables),
    sample: (operation, { port } = {}) => sampleOperation(tables, ...findOperation(tables, operation, port)),
    createClient: (clientOptions) => clientFor(tables.service, { ...tls && { fetch }, ...clientOptions }),
    createMock: () => mockHandler(tables, documents),
  };
}

/** What changed between two versions of a WSDL. Throws `WsdlError`. */
export async function diff(before: SourceOptions, after: SourceOptions): Promise<Change[]> {
  const old = await compile({ ...before, validate: true });
  const now = await compile({ ...after, validate: true });
  return diffVersions(old.tables, now.tables);
}
