import { report } from "./calls.ts";

Object.assign(globalThis, { reported: report(new URL("/soap", location.href).href) });
