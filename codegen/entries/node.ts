/**
 * What needs Node's own modules, for a service from `loadService`. A generated folder gets the same with
 * `--with node,ntlm`.
 *
 * @module
 */
export { createListener } from "../../runtime/connections/listener.ts";
export { nodeFetch, type NodeFetchOptions } from "../../runtime/connections/node_fetch.ts";
export { ntlmFetch, type NtlmOptions } from "../../runtime/logins/ntlm.ts";
