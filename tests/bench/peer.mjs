// node-soap, which is installed with the other peers.
import { createRequire } from "node:module";

export const soap = createRequire(new URL("../peers/", import.meta.url))("soap");
