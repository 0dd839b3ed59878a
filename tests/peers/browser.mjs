// Usage: browser.mjs URL EXPRESSION. Opens a page in headless Chromium and prints the value of an expression in it.
import { execFileSync } from "node:child_process";
import process from "node:process";
import { chromium } from "playwright-core";

const [url, expression] = process.argv.slice(2);
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
try {
  const page = await browser.newPage();
  await page.goto(url);
  console.log(JSON.stringify(await page.evaluate(`(async () => ${expression})()`)));
} finally {
  await browser.close();
}
