// An independent view of XML, through saxes.
import { SaxesParser } from "saxes";

export interface Tree {
  ns: string;
  local: string;
  /** By `{namespace}local`, without the declarations. */
  attributes: Record<string, string>;
  children: Tree[];
  text: string;
  /** The prefixes in scope. */
  scope: Record<string, string>;
  start: number;
  contentStart: number;
  end: number;
}

export function parseTree(xml: string, additionalNamespaces = {}): Tree {
  const parser = new SaxesParser({ xmlns: true, additionalNamespaces });
  const stack = [{ children: [], text: "", scope: {} } as unknown as Tree];
  parser.on("opentag", (tag) => {
    const attributes = Object.values(tag.attributes).filter(({ uri }) => uri !== "http://www.w3.org/2000/xmlns/")
      .map(({ uri, local, value }) => [uri ? `{${uri}}${local}` : local, value]);
    const node = {
      ns: tag.uri,
      local: tag.local,
      attributes: Object.fromEntries(attributes),
      children: [],
      text: "",
      scope: { ...stack.at(-1).scope, ...tag.ns },
      start: xml.lastIndexOf("<", parser.position - 1),
      contentStart: parser.position,
      end: 0,
    };
    stack.at(-1).children.push(node);
    stack.push(node);
  });
  parser.on("text", (text) => stack.at(-1).text += text);
  parser.on("cdata", (text) => stack.at(-1).text += text);
  parser.on("closetag", () => stack.pop().end = parser.position);
  parser.write(xml).close();
  return stack[0].children[0];
}

export function descendants(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(descendants)];
}

/** The first element of a local name. */
export function find(tree: Tree, local: string): Tree {
  return descendants(tree).find((node) => node.local === local);
}

/** `xmlns` attributes for a scope. */
export function declarationsOf(scope: Record<string, string>): string {
  return Object.entries(scope).map(([prefix, uri]) =>
    ` xmlns${prefix && ":" + prefix}="${uri.replaceAll("&", "&amp;")}"`
  ).join("");
}

/** What a receiver can tell of an element: names, values and order, with QNames resolved and no prefixes. */
export function infoset(tree: Tree, xml: string): unknown {
  const resolve = (text: string) =>
    text.replace(/^(\w+):/, (all, prefix) => tree.scope[prefix] ? `{${tree.scope[prefix]}}` : all);
  const attributes = Object.entries(tree.attributes).map(([name, value]) => [name, resolve(value)]);
  // The position of each child within the text shows the order of mixed content.
  const places = tree.children.map(({ start }) =>
    tree.text && xml.slice(tree.contentStart, start).replace(/<[^>]*>/g, "").length
  );
  return {
    name: `{${tree.ns}}${tree.local}`,
    attributes: Object.fromEntries(attributes),
    text: resolve(tree.text),
    places,
    children: tree.children.map((child) => infoset(child, xml)),
  };
}

/** The infoset of an envelope's Body or Header. */
export function contentOf(xml: string, part = "Body"): unknown {
  return find(parseTree(xml), part).children.map((child) => infoset(child, xml));
}
