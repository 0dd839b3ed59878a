// A server behind NTLMv2 that tells what it has seen. Other stacks judge the messages in tests/interop/.
import { Buffer } from "node:buffer";
import { createHash, createHmac, randomBytes, X509Certificate } from "node:crypto";
import http from "node:http";
import https from "node:https";

const hash = (name, data) => createHash(name).update(data).digest();
const hmac = (key, ...parts) => createHmac("md5", key).update(Buffer.concat(parts)).digest();
const wide = (text) => Buffer.from(text, "utf16le");

function challengeMessage(nonce) {
  const info = Buffer.concat([Buffer.from("07000800", "hex"), randomBytes(8), Buffer.alloc(4)]);
  const start = Buffer.alloc(48);
  start.write("NTLMSSP\0\x02");
  start.writeUInt32LE(0x888201, 20);
  nonce.copy(start, 24);
  start.writeUInt16LE(info.length, 40);
  start.writeUInt32LE(48, 44);
  return Buffer.concat([start, info]);
}

/** The user whose password a last message proves, given the channel's bindings; else nothing. */
function userOf(message, nonce, password, bindings) {
  const field = (at) => message.subarray(message.readUInt32LE(at + 4)).subarray(0, message.readUInt16LE(at));
  const [response, domain, user] = [field(20), field(28).toString("utf16le"), field(36).toString("utf16le")];
  const key = hmac(hash("md4", wide(password)), wide(user.toUpperCase() + domain));
  const isProven = hmac(key, nonce, response.subarray(16)).equals(response.subarray(0, 16));
  return isProven && response.includes(Buffer.concat([Buffer.from("0a001000", "hex"), bindings])) &&
    `${domain}\\${user}`;
}

function bindingsOf(keys) {
  if (!keys) return Buffer.alloc(16);
  const data = Buffer.concat([
    Buffer.from("tls-server-end-point:"),
    hash("sha256", new X509Certificate(keys.certificate).raw),
  ]);
  return hash("md5", Buffer.concat([Buffer.alloc(16), Buffer.from([data.length, 0, 0, 0]), data]));
}

/**
 * Calls `serve(request, response, body)` once a connection has logged in; with `perRequest` that lasts for one request.
 * A connection is closed with its request number `closesAfter`, or once it has been idle for `idleMs`.
 * `seen` counts the proofs and the connections, and names the last user. For `await using`.
 */
export async function ntlmServer(
  serve,
  { keys, password = "secret", scheme = "NTLM", perRequest = false, closesAfter, idleMs } = {},
) {
  const connections = new Map();
  const seen = { proofs: 0, connections: 0, user: "" };
  const handle = async (request, response) => {
    const body = Buffer.concat(await Array.fromAsync(request)).toString();
    const { remotePort } = request.socket;
    if (!connections.has(remotePort)) seen.connections = connections.set(remotePort, {}).size;
    const state = connections.get(remotePort);
    state.requests = (state.requests ?? 0) + 1;
    if (state.requests === closesAfter) response.setHeader("connection", "close");
    clearTimeout(state.idle);
    if (idleMs) response.on("finish", () => state.idle = setTimeout(() => request.socket.destroy(), idleMs));
    const [given, token = ""] = request.headers.authorization?.split(" ") ?? [];
    const message = Buffer.from(given === scheme ? token : "", "base64");
    if (message[8] === 1) {
      state.nonce = randomBytes(8);
      const challenge = `${scheme} ${challengeMessage(state.nonce).toString("base64")}`;
      return response.writeHead(401, { "www-authenticate": challenge }).end("<html>Log in</html>");
    }
    if (message[8] === 3) {
      seen.proofs++;
      seen.user = state.user = state.nonce && userOf(message, state.nonce, password, bindingsOf(keys));
    }
    if (!state.user) return response.writeHead(401, { "www-authenticate": scheme }).end("<html>Refused</html>");
    if (perRequest) state.user = undefined;
    serve(request, response, body);
  };
  const guarded = (request, response) => handle(request, response).catch(() => response.destroy());
  const server = keys
    ? https.createServer({ key: keys.privateKey, cert: keys.certificate }, guarded)
    : http.createServer(guarded);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    seen,
    url: `${keys ? "https" : "http"}://127.0.0.1:${server.address().port}/`,
    [Symbol.asyncDispose]() {
      for (const { idle } of connections.values()) clearTimeout(idle);
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
