// The tree under its former names. New code imports xml/nodes.ts and ids.ts.
import type { DocumentNode, ElementNode } from "../../xml/nodes.ts";

export * from "../../xml/nodes.ts";
export * from "./ids.ts";
export type SignableNode = ElementNode;
export type SignableDocument = DocumentNode;
