// What the runtime's entry exports for JSON.
export { type $FaultDescription, type $GatewayOptions, gatewayFor } from "./gateway.ts";
export { type $Schema, schemasFor } from "./standard.ts";
