/**
 * What needs Node's own modules, for a service from `loadService`. A generated folder gets the same with
 * `--with node,ntlm`.
 *
 * @module
 */
export { nodeFetch } from "../../runtime/connections/node_fetch.ts";
export { ntlmFetch } from "../../runtime/logins/ntlm.ts";
