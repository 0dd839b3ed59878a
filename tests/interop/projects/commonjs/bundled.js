const { createClient } = require("./src/soap/bundle.js");
const process = require("node:process");

createClient({ endpoint: process.env.ENDPOINT }).GetOrder({ id: 7n }).then(console.log);
