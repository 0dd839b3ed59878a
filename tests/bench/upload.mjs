// Usage: upload.mjs FOLDER FILE URL. Sends a file as a Blob through nodeFetch, and prints the highest resident size.
import fs from "node:fs";
import process from "node:process";

const [folder, file, endpoint] = process.argv.slice(2);
const { createClient, mtom } = await import(`file://${folder}/bundle.js`);
const { nodeFetch } = await import(`file://${folder}/node.bundle.js`);
const blob = await fs.openAsBlob(file);
let resident = 0;
// The system's own figure would count that of the parent process.
const sampling = setInterval(() => resident = Math.max(resident, process.memoryUsage().rss), 5);
const start = performance.now();
await createClient({ endpoint, fetch: nodeFetch(), plugins: [mtom()] }).PutBinary({ item: [blob] });
clearInterval(sampling);
console.log(JSON.stringify({ ms: performance.now() - start, resident }));
