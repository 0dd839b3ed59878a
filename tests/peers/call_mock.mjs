// Usage: call_mock.mjs WSDL_URL OPERATION JSON. Calls an operation with node-soap and prints the result.
import process from "node:process";
import soap from "soap";

const [url, operation, input] = process.argv.slice(2);
const client = await soap.createClientAsync(url);
console.log(JSON.stringify((await client[`${operation}Async`](JSON.parse(input)))[0]));
