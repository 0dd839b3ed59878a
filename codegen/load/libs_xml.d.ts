// The part of @libs/xml that is used. Its own types import a package that its npm build does not have.

/** An element, a text or the document. An element's attributes are its further keys, each starting with `@`. */
export interface LibNode {
  "~name": string;
  "~children"?: LibNode[];
  "#text": string;
}

export function parse(text: string, options: { revive: { trim: boolean; entities: boolean } }): LibNode;
