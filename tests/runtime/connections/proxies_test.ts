import assert from "node:assert/strict";
import { join } from "node:path";
import { isLoopback, proxyLoginOf, proxyUrlOf } from "../../../runtime/connections/proxies.ts";
import { output, ROOT } from "../../support/project.ts";

Deno.test("the environment names a proxy for each scheme, and the hosts that need none", async () => {
  const urls =
    "http://a.test/ https://a.test/ http://x.inner.test/ http://winner.test/ http://b.test:81/ http://b.test/ http://10.1.2.3/ http://[::1]/ http://x.inner.test./ http://b.test.:81/ http://rooted.test/";
  const script = `import { proxyInEnvironment } from "${join(ROOT, "runtime/connections/proxies.ts")}";
    console.log(Deno.args.map((url) => proxyInEnvironment(new URL(url)) ?? "-").join(" "))`;
  const env = {
    http_proxy: "plain:1",
    https_proxy: "",
    HTTPS_PROXY: "secure:1",
    no_proxy: ".inner.test, b.test:81,10.0.0.0/8,::1,rooted.test.",
  };
  assert.equal(
    await output(Deno.execPath(), ["eval", script, ...urls.split(" ")], { env }),
    "plain:1 secure:1 - plain:1 - plain:1 - - - - -\n",
  );
});

Deno.test("a proxy's login may hold characters that would end a URL's host", () => {
  for (const login of ["dom\\user:secret", "ada:12#34", "ada:1/2?3", "ada:p@ss"]) {
    const url = proxyUrlOf(`http://${login}@proxy.test:3128/`);
    assert.equal(url.host, "proxy.test:3128");
    assert.deepEqual(proxyLoginOf(url), { "Proxy-Authorization": `Basic ${btoa(login)}` });
  }
});

Deno.test("a proxy's login is sent as the bytes that its URL names", () => {
  assert.deepEqual(proxyLoginOf(proxyUrlOf("ä:%E4@proxy.test")), {
    "Proxy-Authorization": `Basic ${btoa("\xc3\xa4:\xe4")}`,
  });
});

Deno.test("isLoopback() knows the names of this machine, and no look-alike", () => {
  const hosts = "localhost a.localhost. 127.9.0.1 [::1] 0.0.0.0 127.0.0.1.test mylocalhost localhost.test".split(" ");
  assert.deepEqual(hosts.filter((host) => isLoopback(new URL(`http://${host}/`))), hosts.slice(0, 5));
});
