// The tree's editing under its former path. New code imports xml/editing.ts and xml/source.ts.
export * from "../../xml/editing.ts";
export * from "../../xml/source.ts";
