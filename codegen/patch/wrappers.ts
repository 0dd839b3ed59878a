// The entries of a patch that rename the element around a message: its rpc wrapper, or its only part.
import type { PatchChange } from "../options.ts";
import type { BoundMessage, Model } from "../resolve/model.ts";
import { Inapplicable } from "./changes.ts";

/** The messages whose outermost element has this name in the WSDL. */
export function messagesWithin({ ports }: Model, local: string): BoundMessage[] {
  const operations = [...new Set(ports.map(({ binding }) => binding))].flatMap(({ operations }) => operations);
  return operations.flatMap(({ input, output }) => output ? [input, output] : [input])
    .filter(({ wrapper, parts }) => (wrapper ?? parts[0]?.element)?.local === local);
}

/** Changes that element, and tells whether that made a difference. Throws `Inapplicable`. */
export function renameWrapper(message: BoundMessage, { name, namespace, ...rest }: PatchChange): boolean {
  if (Object.keys(rest).length) {
    throw new Inapplicable(
      'a message\'s element takes only "name" and "namespace"; for a property, add a dot and its name',
    );
  }
  const [first, ...others] = message.parts;
  const before = message.wrapper ?? first!.element;
  const names = { wireName: name ?? before.local, ns: namespace ?? before.ns };
  if (message.wrapper) message.wrapper = { ...message.wrapper, ...names };
  else message.parts = [{ ...first!, element: { ...first!.element, ...names } }, ...others];
  return names.wireName !== before.local || names.ns !== before.ns;
}
