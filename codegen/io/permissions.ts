// Deno's permissions. Under Node there is nothing to ask for.

type Permission = { name: "read" | "write"; path?: string } | { name: "net"; host?: string } | {
  name: "env";
  variable?: string;
};

interface DenoGlobal {
  noColor: boolean;
  permissions: Record<"querySync" | "requestSync", (permission: Permission) => { state: string }>;
}

/** The `Deno` global, where there is one. */
export function denoOf(): DenoGlobal | undefined {
  return (globalThis as { Deno?: DenoGlobal }).Deno;
}

/** Whether something is allowed without asking. */
export function isAllowed(permission: Permission): boolean {
  return (denoOf()?.permissions.querySync(permission).state ?? "granted") === "granted";
}

/** Makes sure of a permission. Where no flag has given it, this asks once, since Deno would ask for every file. */
export function demand(permission: Permission): void {
  if (isAllowed(permission)) return;
  const { name } = permission;
  if (denoOf()!.permissions.requestSync(name === "net" ? permission : { name }).state !== "granted") {
    throw new Error(`needs Deno's ${name} permission; run again with --allow-${name}`);
  }
}
