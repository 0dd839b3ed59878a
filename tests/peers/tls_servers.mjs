// Usage: tls_servers.mjs FILE. An https server for each pair of `key` and `cert` in a JSON file; it prints their ports.
// Each redirects to the URL in its query, or else answers with an element that has the name in the client's certificate.
import { readFileSync } from "node:fs";
import https from "node:https";
import process from "node:process";

function answer({ url, socket }, response) {
  const [, location] = url.split("?to=");
  if (location) response.writeHead(307, { location }).end();
  else response.end(`<${socket.getPeerCertificate().subject?.CN ?? "nobody"}/>`);
}

const ports = {};
for (const [name, keys] of Object.entries(JSON.parse(readFileSync(process.argv[2], "utf8")))) {
  const server = https.createServer({ ...keys, requestCert: true, rejectUnauthorized: false }, answer);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  ports[name] = server.address().port;
}
console.log(`at ${JSON.stringify(ports)}`);
