// The plugin imports nothing of Vite. The interfaces here describe the little of Vite that it uses.
import { type Diagnostic, formatDiagnostic, printable } from "./diagnostics.ts";
import { describeChanges } from "./explore/causes.ts";
import { displayPath, statusOf } from "./io/files.ts";
import { isUrl, withoutSecretsIn } from "./source_name.ts";
import { generateOnce, watch, type WatchOptions, type WatchResult } from "./watch.ts";

/** Vite's logger. */
export interface ViteLogger {
  /** Prints a message. */
  info(message: string): void;
  /** Prints a warning. */
  warn(message: string): void;
  /** Prints an error. */
  error(message: string): void;
}

/** What a build offers to its plugins. */
export interface ViteBuildContext {
  /** Makes `vite build --watch` follow a file. */
  addWatchFile(path: string): void;
}

/** Vite's dev server. */
export interface ViteDevServer {
  /** The connections to the open pages. Vite closes them when the server stops or restarts. */
  ws: {
    clients: { size: number };
    send(payload: never): void;
    on(event: "connection", listener: () => void): void;
    close(): Promise<void>;
  };
}

/** The plugin, as Vite takes it. */
export interface VitePlugin {
  /** The plugin's name. */
  name: string;
  /** Takes Vite's settings. */
  configResolved(config: { root: string; command: string; logger: ViteLogger }): void;
  /** Generates before a build. */
  buildStart(this: ViteBuildContext): Promise<void>;
  /** Watches for as long as the dev server runs. */
  configureServer(server: ViteDevServer): Promise<void>;
}

const NAME = "wsdl2ts";
const MAX_CHANGES = 20;

function errorOf({ diagnostics }: WatchResult): Diagnostic | undefined {
  return diagnostics.find(({ severity }) => severity === "error");
}

/** Logs all of a result but its error. */
function logResult({ out, diagnostics, changes, written }: WatchResult, logger: ViteLogger): void {
  for (const diagnostic of diagnostics) {
    if (diagnostic.severity === "warning") logger.warn(`${NAME}: ${formatDiagnostic(diagnostic)}`);
    if (diagnostic.severity === "note") logger.info(`${NAME}: ${formatDiagnostic(diagnostic)}`);
  }
  if (written.length) logger.info(`${NAME}: generated ${displayPath(out!)}`);
  const lines = describeChanges(changes);
  for (const { text, breaking, detail } of lines.slice(0, MAX_CHANGES)) {
    const line = `${withoutSecretsIn(text)}${breaking ? " (breaking)" : ""}${detail ? `, ${detail}` : ""}`;
    logger.info(`  ${printable(line)}`);
  }
  if (lines.length > MAX_CHANGES) logger.info(`  and ${lines.length - MAX_CHANGES} more`);
}

/** Keeps the overlay of each open page in step with the errors that still hold. */
class Overlay {
  readonly #server: ViteDevServer;
  /** By output folder. The config's error has none. */
  readonly #errors = new Map<string | undefined, Diagnostic>();

  constructor(server: ViteDevServer) {
    this.#server = server;
    server.ws.on("connection", () => this.#showFirstError());
  }

  update(result: WatchResult): void {
    const hadErrors = this.#errors.size > 0;
    const error = errorOf(result);
    // A result for a folder after the config's error means that the config has been mended, and all folders report anew.
    if (this.#errors.has(undefined)) this.#errors.clear();
    if (error) this.#errors.set(result.out, error);
    else this.#errors.delete(result.out);
    // Any update closes the overlay, and the files may not have changed, so that Vite sends none itself.
    if (hadErrors && !this.#errors.size) this.#send({ type: "update", updates: [] });
    this.#showFirstError();
  }

  #showFirstError(): void {
    const [error] = this.#errors.values();
    if (!error) return;
    const { message, file, line, column } = error;
    this.#send({ type: "error", err: { message, stack: "", plugin: NAME, id: file, loc: { file, line, column } } });
  }

  #send(payload: object): void {
    // With no page open, Vite would keep an error for the next page, even after the error has been mended.
    if (this.#server.ws.clients.size) this.#server.ws.send(payload as never);
  }
}

/** Makes the plugin. Relative paths start from Vite's root, and without `wsdl` the config there gives the WSDLs. */
export function wsdl2ts(options: WatchOptions = {}): VitePlugin {
  let config: Parameters<VitePlugin["configResolved"]>[0];
  return {
    name: NAME,
    configResolved(resolved): void {
      config = resolved;
    },
    async buildStart(): Promise<void> {
      // The dev server calls this hook too, but watches instead.
      if (config.command !== "build") return;
      const results = await generateOnce({ cwd: config.root, ...options });
      for (const result of results) logResult(result, config.logger);
      const files = results.flatMap(({ sources }) => sources).filter((source) => !isUrl(source) && statusOf(source));
      for (const file of files) this.addWatchFile(file);
      const errors = results.flatMap((result) => errorOf(result) ?? []);
      if (errors.length) throw new Error(errors.map(formatDiagnostic).join("\n"));
    },
    async configureServer(server): Promise<void> {
      const { root, logger } = config;
      const overlay = new Overlay(server);
      const watcher = await watch({ cwd: root, ...options }, (result) => {
        const error = errorOf(result);
        logResult(result, logger);
        if (error) logger.error(`${NAME}: ${formatDiagnostic(error)}`);
        overlay.update(result);
      });
      // No hook tells which server closes, and in a restart the new server starts before the old one closes.
      const closeConnections = server.ws.close.bind(server.ws);
      server.ws.close = async (): Promise<void> => {
        await watcher.close();
        await closeConnections();
      };
    },
  };
}
