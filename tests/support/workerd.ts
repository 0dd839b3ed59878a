import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, stop } from "esbuild";
import { freePort, PEERS, start, until } from "./project.ts";

/** The program that one of npm's packages for this platform holds. */
export function binaryOf(pattern: string): string {
  return globSync(join(PEERS, "node_modules", pattern)).sort()[0];
}

/** Waits until a server answers. */
export function reachable(url: string) {
  return until(() =>
    fetch(url, { method: "OPTIONS" }).then(async (response) => (await response.body?.cancel(), true), () => false)
  );
}

/** Bundles a folder's module and serves it with workerd, which may reach loopback only. For `await using`. */
export async function startWorker(folder: string, main: string, variables = {}) {
  await build({ entryPoints: [join(folder, main)], outfile: join(folder, "worker.js"), bundle: true, format: "esm" });
  await stop();
  const address = `127.0.0.1:${freePort()}`;
  const bindings = Object.entries(variables).map(([name, text]) => `(name = "${name}", text = "${text}")`);
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (modules = [(name = "worker.js", esModule = embed "worker.js")], compatibilityDate = "2025-01-01", bindings = [${bindings}])),
        (name = "internet", network = (allow = ["local"])),
      ],
      sockets = [(name = "http", address = "${address}", http = (), service = "main")],
    );`,
  );
  const worker = start(binaryOf("@cloudflare/workerd-*/bin/workerd*"), ["serve", "config.capnp"], { cwd: folder });
  await reachable(`http://${address}/`);
  return { ...worker, url: `http://${address}/` };
}
