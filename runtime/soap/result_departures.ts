// What is made of a Body that does not hold the result under the WSDL's name.
import type { ChildSlot, Frame, Reading, Slot } from "../codec/codec.ts";
import { Decoder, type MessageState, type ReadOptions } from "../codec/decoder.ts";
import { codecOf } from "../codec/link.ts";
import { refuse } from "../limits.ts";
import { type Operation, WHOLE_VALUE } from "../tables.ts";
import type { Tag, XmlName } from "../xml/events.ts";
import { mayGuess, refuseEncrypted } from "../codec/structure_departures.ts";

/** What stacks call the first value of an encoded result, and what they add to the operation's name for its wrapper. */
const USUAL_VALUE_NAME = /return|result|gensym/i;
const USUAL_WRAPPER_ENDING = /^_?(result|return|reply|response|)$/i;

/** The name of the operation that a result's name suggests. */
export function operationStem(local: string): string {
  return local.replace(/_?(response|result|return|reply)$/i, "");
}

/** Whether a name is a fault's, a request's as in an echo, or another operation's by the WSDL or by the usual endings. */
function isAnothers(local: string, { service, operation }: NonNullable<ReadOptions["call"]>): boolean {
  const stem = operationStem(local);
  const claims = ({ name, input, output }: Operation): boolean =>
    input.parts[0]?.local === local || name !== operation.name && (name === stem || output?.parts[0]?.local === local);
  if (operation.faults?.some((fault) => (fault.local ?? fault.name) === local)) return true;
  return !!service.leftOut?.includes(local) || service.ports.some((port) => port.operations.some(claims));
}

/** Takes the Body's first element as the result, unless its name says that it is something else. */
export function readRenamedResult(reading: Reading, slots: ChildSlot[], tag: Tag, options: ReadOptions): ChildSlot {
  const [result, other] = slots as [ChildSlot, ChildSlot?];
  refuseEncrypted(tag);
  if (!options.call || other || /(error|fault|exception)s?$/i.test(tag.local) || isAnothers(tag.local, options.call)) {
    refuseResult(result, tag);
  }
  reading.warn(`${tag.local} is read as ${result.local}`, result.key, { kind: "name" });
  return result;
}

/** Under another name, content of which nothing is the result's is no result. `body` is the Body's frame. */
export function checkRenamedResult(body: Frame, renamed: XmlName): void {
  const result = body.child!;
  if (result.hasStray && !result.previous) refuseResult(body.previous!, renamed);
}

/** Whether a wrapper has just one part, whose type an element that says it is a `type` may have. */
function isOnlyValue(slots: ChildSlot[], type: string | undefined): boolean {
  const [only, other] = slots.filter(({ field }) => !field.extra);
  if (!only || other) return false;
  const { struct, simple } = codecOf(only);
  const builtIn = /XMLSchema\}(?!anyType)(.*)/.exec(type ?? "")?.[1];
  return !builtIn || !struct && (builtIn !== "string" || !simple || !!simple.textual);
}

/**
 * The slot of an encoded result, or of its first value, that goes by another name. The WSDL's names for them are
 * only a convention (SOAP 1.1 section 7.1).
 */
export function readConventionalName(reading: Reading, local: string, type: string | undefined): ChildSlot | undefined {
  const { parent, previous, codec, slot } = reading.frame;
  const isWrapper = !parent;
  const isInWrapper = !!parent && !parent.parent;
  if (previous || !isWrapper && !isInWrapper) return undefined;
  const [first] = codec.slots;
  const wrapper = isWrapper ? first : slot;
  const operation = wrapper?.key === WHOLE_VALUE ? /^(.+)Response$/.exec(wrapper.local)?.[1] : undefined;
  if (!first || !operation) return undefined;
  const isUsual = isWrapper ? USUAL_WRAPPER_ENDING.test(local.replace(operation, "")) : USUAL_VALUE_NAME.test(local);
  if (!isUsual) {
    return isInWrapper && isOnlyValue(codec.slots, type) && mayGuess(reading.frame, first) ? first : undefined;
  }
  reading.warn(`${local} is read as ${first.local}`, first.key, { kind: "name" });
  return first;
}

/** Refuses an element as the result. */
export function refuseResult(expected: Slot, found: XmlName): never {
  return refuse(`expected ${expected.local}, got ${found.expanded}`);
}

/** An empty Body is `{}`, where the result needs no content. That is so where an empty element would be valid. */
export function readEmptyBody(decoder: Decoder, state: MessageState): unknown {
  const { codec } = decoder.frame;
  const result = codec.slots[0]!;
  const { struct, simple } = codecOf(result);
  const needsContent = (): never => refuse(`expected ${result.local} in the Body`);
  if (!state.options.call || result.key !== WHOLE_VALUE || !struct || simple) needsContent();
  const trial = new Decoder(codec, { ...state, options: { onWarning: needsContent } });
  trial.enter(result);
  const value = trial.complete();
  decoder.warn(`the Body lacks ${result.local}, which is read as empty`);
  return value;
}
