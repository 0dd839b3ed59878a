import { CLIENT_PHASE } from "../soap/phases.ts";

/** The `order` of the built-in plugins. */
export const PLUGIN_ORDER = CLIENT_PHASE;
