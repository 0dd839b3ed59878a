// Usage: browser.mjs URL EXPRESSION. Opens a page in headless Chromium and prints the value of an expression in it.
// The name intranet.test leads to loopback, as a page that the browser does not count as secure.
import { execFileSync } from "node:child_process";
import process from "node:process";
import { chromium } from "playwright-core";

const [url, expression] = process.argv.slice(2);
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: [
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP intranet.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
});
try {
  const page = await browser.newPage();
  await page.goto(url);
  console.log(JSON.stringify(await page.evaluate(`(async () => ${expression})()`)));
} finally {
  await browser.close();
}
