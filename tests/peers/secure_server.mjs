// Usage: secure_server.mjs FOLDER TARGET_URL. An HTTPS front for TARGET_URL that demands a client certificate,
// and a proxy that tunnels to that front alone.
import { readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import process from "node:process";

const [folder, target] = process.argv.slice(2);
const [key, cert, ca] = ["server.key", "ca.pem", "client.pem"].map((name) => readFileSync(`${folder}/${name}`));
const front = createSecureServer({ key, cert, ca, requestCert: true }, (incoming, outgoing) => {
  incoming.pipe(
    request(
      target,
      { method: "POST", headers: incoming.headers },
      (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    ),
  );
});
const proxy = createServer().on("connect", (_, socket) => {
  console.log("tunnel");
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  socket.on("error", () => {}).pipe(connect(front.address().port, "127.0.0.1")).on("error", () => {}).pipe(socket);
});
await Promise.all([front, proxy].map((server) => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve))));
console.log(`at https://127.0.0.1:${front.address().port}/ http://127.0.0.1:${proxy.address().port}`);
