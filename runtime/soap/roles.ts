// Whom a header block is for, and whether they may ignore it (SOAP 1.1 section 4.2, SOAP 1.2 section 2).
import { attributeOf, type Tag } from "../xml/events.ts";
import { SOAP11, SOAP12 } from "../xml/names.ts";

function roleOf(tag: Tag, values: string[]): string {
  return (attributeOf(tag, values, `{${SOAP11}}actor`) ?? attributeOf(tag, values, `{${SOAP12}}role`) ?? "").trim();
}

/** Whether a block is for this actor and no other. By default that is the node at which the message ends. */
export function isForActor(tag: Tag, values: string[], actor = ""): boolean {
  const lastReceiver = ["", `${SOAP12}/role/ultimateReceiver`];
  return (lastReceiver.includes(actor) ? lastReceiver : [actor]).includes(roleOf(tag, values));
}

/** Whether the node at which the message ends has to process a block. */
export function isForReceiver(tag: Tag, values: string[]): boolean {
  const next = ["http://schemas.xmlsoap.org/soap/actor/next", `${SOAP12}/role/next`];
  return isForActor(tag, values) || next.includes(roleOf(tag, values));
}

/** Whether a block has `mustUnderstand` set. */
export function isMandatory(tag: Tag, values: string[]): boolean {
  return [SOAP11, SOAP12].some((ns) =>
    /^\s*(1|true)\s*$/.test(attributeOf(tag, values, `{${ns}}mustUnderstand`) ?? "")
  );
}
