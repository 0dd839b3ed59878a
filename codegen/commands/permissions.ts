// Deno's permissions. Under Node there is nothing to ask for.

interface Permission {
  name: "read" | "write";
  path?: string;
}

interface DenoGlobal {
  noColor: boolean;
  permissions: {
    querySync(permission: Permission): { state: string };
    requestSync(permission: Permission): { state: string };
  };
}

/** The `Deno` global, where there is one. */
export function denoOf(): DenoGlobal | undefined {
  return (globalThis as { Deno?: DenoGlobal }).Deno;
}

/** Asks once for a permission that no flag has given for `path`, where Deno would otherwise ask for every file. */
export function askFor(name: "read" | "write", path: string): void {
  const permissions = denoOf()?.permissions;
  if (permissions?.querySync({ name, path }).state === "prompt") permissions.requestSync({ name });
}
