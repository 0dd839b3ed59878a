import assert from "node:assert/strict";
import { join } from "node:path";
import { output, ROOT } from "../../support/project.ts";

Deno.test("the environment names a proxy for each scheme, and the hosts that need none", async () => {
  const urls =
    "http://a.test/ https://a.test/ http://x.inner.test/ http://winner.test/ http://b.test:81/ http://b.test/ http://10.1.2.3/ http://[::1]/";
  const script = `import { proxyInEnvironment } from "${join(ROOT, "runtime/connections/proxies.ts")}";
    console.log(Deno.args.map((url) => proxyInEnvironment(new URL(url)) ?? "-").join(" "))`;
  const env = {
    http_proxy: "plain:1",
    https_proxy: "",
    HTTPS_PROXY: "secure:1",
    no_proxy: ".inner.test, b.test:81,10.0.0.0/8,::1",
  };
  assert.equal(
    await output(Deno.execPath(), ["eval", script, ...urls.split(" ")], { env }),
    "plain:1 secure:1 - plain:1 - plain:1 - -\n",
  );
});
