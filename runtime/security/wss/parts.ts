// Finds the parts of a message that the options `parts` and `headers` name.
import { type ElementNode, nodesFrom, nodesIn } from "../../xml/nodes.ts";
import { isSecurity } from "./names.ts";

/** The header blocks with the tokens of our Security header in its place, and last the Body. */
export function mainPartsOf(
  { header, body }: { header: ElementNode | undefined; body: ElementNode },
  security: ElementNode | undefined,
): ElementNode[] {
  return [...nodesIn(header).flatMap((block) => block === security ? nodesIn(block) : [block]), body];
}

/** The elements of a name among the main parts, or else within them. */
function partsNamed(name: string, mainParts: ElementNode[]): ElementNode[] {
  const isNamed = ({ tag }: ElementNode): boolean => tag.local === name;
  const outermost = mainParts.filter(isNamed);
  if (outermost.length) return outermost;
  return mainParts.filter((node) => !isSecurity(node)).flatMap((node) => nodesFrom(node)).filter(isNamed);
}

/** The same for encryption, where a header block of the name is no reason to leave one in the Body readable. */
export function secretsNamed(name: string, mainParts: ElementNode[]): ElementNode[] {
  return [...new Set([...partsNamed(name, mainParts), ...partsNamed(name, mainParts.slice(-1))])];
}

/** The elements that `parts` names. A Fault cannot have all that a result has, so there the Body stands in. */
export function requiredParts(
  names: readonly string[],
  mainParts: ElementNode[],
  { isFault = false, find = partsNamed },
): ElementNode[] {
  return names.flatMap((name) => {
    const found = find(name, mainParts);
    if (found.length) return found;
    if (isFault) return mainParts.slice(-1);
    throw new TypeError(
      `\`parts\` names ${name}, which this request lacks; \`headers\` is for those that only some have`,
    );
  });
}

/** Refuses a `parts` that would protect nothing. */
export function checkParts(parts: unknown): void {
  if (parts === undefined || (Array.isArray(parts) && parts.length)) return;
  throw new TypeError("`parts` must list at least one name");
}
