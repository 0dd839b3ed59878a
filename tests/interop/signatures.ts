import { join } from "node:path";
import { makeKeys } from "../support/keys.ts";
import { folderOf, run } from "../support/project.ts";

export const keys = makeKeys();

/** How many references xmlsec1 verifies in an envelope; 0 where it rejects the signature. */
export async function verified(xml: string): Promise<number> {
  const folder = folderOf({ "message.xml": xml, "certificate.pem": keys.certificate });
  const ids = ["Body", "Timestamp", "Action", "MessageID", "ReplyTo", "To"].flatMap((name) => ["--id-attr:Id", name]);
  const { code, stderr } = await run("xmlsec1", [
    "--verify",
    "--pubkey-cert-pem",
    join(folder, "certificate.pem"),
    ...ids,
    join(folder, "message.xml"),
  ]);
  return code ? 0 : Number(/References \(ok\/all\): (\d+)\/\1\n/.exec(stderr)[1]);
}
