// Usage: mounted.mjs FOLDER. Mounts the folder's handler and gateway for orders.wsdl under each host, and prints the URLs.
// At each URL, `soap` is the handler and `json/` the gateway.
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { pathToFileURL } from "node:url";
import express from "express";
import fastify from "fastify";

const load = (name) => import(pathToFileURL(`${process.argv[2]}/${name}`).href);
const { createHandler } = await load("bundle.js");
const { createListener } = await load("node.bundle.js");
const { createGateway } = await load("gateway.bundle.js");

const methods = {
  SaveOrder: (order, context) => ({ ...order, customer: `${order.customer} at ${context.request.url}` }),
};
const soap = createListener(createHandler(methods));
const json = createListener(
  createGateway({ SaveOrder: (order) => order }, { operations: ["SaveOrder"], onError() {} }),
);

function underExpress(...parsers) {
  const router = express.Router().use("/soap", soap).use("/json", json);
  return createServer(express().use("/shop", ...parsers, router));
}

async function underFastify(parser) {
  const app = fastify();
  app.addHook("onRequest", (_request, reply, done) => {
    reply.header("x-hook", "kept");
    done();
  });
  app.addContentTypeParser("*", ...parser);
  await app.register((shop, _options, done) => {
    shop.all("/soap", soap).all("/json/*", json);
    done();
  }, { prefix: "/shop" });
  await app.ready();
  return app.server;
}

const hosts = {
  "node:http": createServer((request, response) => (request.url.includes("/json/") ? json : soap)(request, response)),
  "Express": underExpress(),
  "Express behind json()": underExpress(express.json()),
  "Express behind raw()": underExpress(express.raw({ type: "*/*" })),
  "Express behind text()": underExpress(express.text({ type: "*/*" })),
  "Fastify": await underFastify([(_request, _payload, done) => done(null)]),
  "Fastify behind a parser": await underFastify([{ parseAs: "buffer" }, (_request, body, done) => done(null, body)]),
  "lossy": underExpress((request, _response, next) => request.resume().on("end", next)),
};
const urls = {};
for (const [name, server] of Object.entries(hosts)) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  urls[name] = `http://127.0.0.1:${server.address().port}/shop/`;
}
console.log(`at ${JSON.stringify(urls)}`);
