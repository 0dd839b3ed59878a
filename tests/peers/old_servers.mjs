// Usage: old_servers.mjs FOLDER. Servers with the habits that keep a call from getting through. Each answers with
// FOLDER/reply.xml. It prints their URLs by name, and a line for each request that comes through the proxy.
import { constants, getDiffieHellman } from "node:crypto";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import process from "node:process";

const [key, cert, client, reply] = ["server.key", "server.pem", "client.pem", "reply.xml"].map((name) =>
  readFileSync(`${process.argv[2]}/${name}`)
);
const answer = (request, response) => request.resume().on("end", () => response.end(reply));
const secure = (options, handler = answer) => https.createServer({ key, cert, ca: client, ...options }, handler);
const WEAK = "@SECLEVEL=0";

/** The 1,024-bit group of RFC 2409, as DH parameters. */
const prime = Buffer.concat([Buffer.of(2, 0x81, 0x81, 0), getDiffieHellman("modp2").getPrime(), Buffer.of(2, 1, 2)]);
const dhparam = `-----BEGIN DH PARAMETERS-----\n${
  Buffer.concat([Buffer.of(0x30, 0x81, prime.length), prime]).toString("base64")
}\n-----END DH PARAMETERS-----\n`;

const SERVERS = {
  plain: http.createServer(answer),
  unasked100: http.createServer((request, response) => (response.writeContinue(), answer(request, response))),
  bareLineFeeds: net.createServer((socket) =>
    socket.on("error", () => {}).once(
      "data",
      () => socket.resume().end(`HTTP/1.1 200 OK\nContent-Length: ${reply.length}\n\n${reply}`),
    )
  ),
  bannedPort: http.createServer(answer),
  exactCase: http.createServer((request, response) =>
    request.rawHeaders.includes("SOAPAction") ? answer(request, response) : response.writeHead(400).end()
  ),
  privateAuthority: secure({}),
  clientCertificate: secure({ requestCert: true }),
  tls10: secure({ minVersion: "TLSv1", maxVersion: "TLSv1", ciphers: `DEFAULT${WEAK}` }),
  smallGroup: secure({ maxVersion: "TLSv1.2", ciphers: `DHE-RSA-AES128-GCM-SHA256${WEAK}`, dhparam }),
  renegotiation: secure(
    { maxVersion: "TLSv1.2", secureOptions: constants.SSL_OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION },
    (request, response) =>
      request.resume().on(
        "end",
        () =>
          request.socket.renegotiate({ requestCert: true, rejectUnauthorized: false }, () =>
            request.socket.getPeerCertificate()?.raw ? response.end(reply) : response.writeHead(403).end()),
      ),
  ),
};

/** It wants ada's login, and leads only to this machine, whatever host it is asked for. */
const isLoggedIn = ({ headers }) => headers["proxy-authorization"] === `Basic ${btoa("ada:p@ss")}`;
SERVERS.proxy = http.createServer((request, response) => {
  if (!isLoggedIn(request)) return response.writeHead(407).end();
  console.log(`forwarded ${request.url}`);
  answer(request, response);
}).on("connect", (request, socket) => {
  if (!isLoggedIn(request)) return socket.end("HTTP/1.1 407 Log in\r\n\r\n");
  console.log(`tunnel ${request.url}`);
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  socket.on("error", () => {}).pipe(net.connect(request.url.split(":")[1], "127.0.0.1")).on("error", () => {}).pipe(
    socket,
  );
});

const listen = (server, port) =>
  new Promise((resolve) => server.once("error", () => resolve(false)).listen(port, "127.0.0.1", () => resolve(true)));
const urls = {};
for (const [name, server] of Object.entries(SERVERS)) {
  for (const port of name === "bannedPort" ? [10080, 6566, 6665, 6666, 6667, 6668, 6669, 5060] : [0]) {
    if (await listen(server, port)) break;
  }
  urls[name] = `${server instanceof https.Server ? "https" : "http"}://127.0.0.1:${server.address().port}/`;
}
console.log(`at ${JSON.stringify(urls)}`);
