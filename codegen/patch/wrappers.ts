// The entries of a patch that rename an outermost element of a message: its rpc wrapper, its only part, or a header.
import type { PatchChange } from "../options.ts";
import type { BoundMessage, Model, Part, QName } from "../resolve/model.ts";
import { Inapplicable } from "./changes.ts";

/** The messages that have an outermost element of this name in the WSDL. */
export function messagesWithin({ ports }: Model, local: string): BoundMessage[] {
  const operations = [...new Set(ports.map(({ binding }) => binding))].flatMap(({ operations }) => operations);
  return operations.flatMap(({ input, output }) => output ? [input, output] : [input])
    .filter(({ wrapper, parts, headers }) =>
      [wrapper ?? parts[0]?.element, ...headers.map(({ element }) => element)].some((each) => each?.local === local)
    );
}

/** Changes that element, and tells whether that made a difference. Throws `Inapplicable`. */
export function renameWrapper(
  message: BoundMessage,
  local: string,
  { name, namespace, ...rest }: PatchChange,
): boolean {
  if (Object.keys(rest).length) {
    throw new Inapplicable(
      'a message\'s element takes only "name" and "namespace"; for a property, add a dot and its name',
    );
  }
  let hasChanged = false;
  function renamed<Name extends QName>(before: Name): Name {
    if (before.local !== local) return before;
    const names = { wireName: name ?? local, ns: namespace ?? before.ns };
    hasChanged ||= names.wireName !== local || names.ns !== before.ns;
    return { ...before, ...names };
  }
  const renamedPart = (part: Part): Part => ({ ...part, element: renamed(part.element) });
  if (message.wrapper) message.wrapper = renamed(message.wrapper);
  else message.parts = message.parts.map(renamedPart);
  message.headers = message.headers.map(renamedPart);
  return hasChanged;
}
