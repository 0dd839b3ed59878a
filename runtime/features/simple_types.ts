// Simple types made from others: restrictions, lists, unions and the mappings of `--map`.
import { patchAdvice } from "../codec/advice.ts";
import type { Codec } from "../codec/codec.ts";
import { link } from "../codec/link.ts";
import { intendedDateTime } from "../types/salvage.ts";
import { EncodeError } from "../errors.ts";
import { refuse } from "../limits.ts";
import { reject } from "../refusals.ts";
import { instantOf } from "../types/dates.ts";
import { keyOfValue, UNBOUNDED, valueKey } from "../types/equality.ts";
import { collapse } from "../types/primitives.ts";
import { needsNoDefault } from "../types/qname.ts";
import type { Simple, WriteContext } from "../types/simple.ts";
import { escapeXml } from "../xml/text.ts";
import { someOf } from "./suggest.ts";

/** The converter of a codec's base type. */
export function baseOf(codec: Codec): Simple {
  return link(codec.shape.base!()).simple!;
}

/** Adds a check to the codec's converter. It is a warning on reading and, where enforced, an error on writing. */
export function constrain(codec: Codec, check: (text: string) => string | undefined): void {
  const base = codec.simple ?? baseOf(codec);
  codec.simple = {
    ...base,
    check: (text) => base.check?.(text) ?? check(text),
    write(value, context): string | undefined {
      const text = base.write(value, context);
      const broken = text !== undefined && codec.shape.enforced ? check(text) : undefined;
      if (!broken) return text;
      const { patchKey } = codec.shape;
      return reject(patchKey ? broken + patchAdvice(patchKey, '"fixed": false') : broken);
    },
  };
}

/** A named type with its base's values, or those of them that `values` lists. */
export function restriction(codec: Codec): void {
  const base: Simple = codec.simple ??= baseOf(codec);
  const { values } = codec.shape;
  // A QName's text means nothing without its scope.
  if (!values || base.name === "QName") return;
  const texts = new Set(values);
  let byKey: Map<string, string> | undefined;
  /** The text that the schema has for a value. Most texts are the schema's own, so the keys are seldom needed. */
  const spellingOf = (key: string): string | undefined => {
    byKey ??= new Map(values.map((text) => [valueKey(base, text), text]));
    return byKey.get(key);
  };
  const isListed = (text: string): boolean => texts.has(text) || spellingOf(valueKey(base, text)) !== undefined;
  codec.simple = {
    ...base,
    read: (text, context) => text || spellingOf("") !== undefined ? base.read(text, context) : undefined,
    write(value, context): string | undefined {
      const text = base.write(value, context);
      if (text === undefined || isListed(text)) return text;
      // In a union, a value's usual text may be another member's.
      return spellingOf(keyOfValue(value, base.name)) ?? text;
    },
  };
  const listed = (): string => someOf(values, JSON.stringify);
  constrain(codec, (text) => isListed(text) ? undefined : `is not one of ${listed()}`);
}

/** `whiteSpace="collapse"` on a string. */
export function collapsed(codec: Codec): void {
  const base = baseOf(codec);
  const simple: Simple = {
    ...base,
    name: "token",
    read: (text, context) => base.read(collapse(text), context),
  };
  codec.simple = simple;
}

function itemsOf(text: string): string[] {
  return text.match(/[^ \t\n\r]+/g) ?? [];
}

/** `xsd:list` */
export function list(codec: Codec): void {
  const item = baseOf(codec);
  const simple: Simple = {
    name: `list of ${item.name}`,
    read(text, context): unknown {
      const values = itemsOf(text).map((piece) => item.read(piece, context));
      return values.includes(undefined) ? undefined : values;
    },
    salvage(text, context): unknown {
      const values = itemsOf(text).map((piece) => item.read(piece, context) ?? item.salvage?.(piece, context));
      return values.includes(undefined) ? undefined : values;
    },
    write(value, context): string | undefined {
      const texts = Array.isArray(value) ? Array.from(value, (each) => item.write(each, context)) : [undefined];
      return texts.every((text) => text && !/[ \t\n\r]/.test(text)) ? texts.join(" ") : undefined;
    },
    check: (text) => itemsOf(text).map((piece) => item.check?.(piece)).find(Boolean),
  };
  codec.simple = simple;
}

/** `xsd:union`: the first member that fits, else the first that would but for its facets. */
export function union(codec: Codec): void {
  const members = codec.shape.members!().map((member) => link(member).simple!);
  const unfit = "fits no member of the union";
  const simple: Simple = {
    name: [...new Set(members.map((member) => member.name))].join(" or "),
    read(text, context): unknown {
      let loose: unknown;
      for (const member of members) {
        const value = member.read(text, context);
        if (value !== undefined && !member.check?.(text)) return value;
        loose ??= value;
      }
      return text ? loose : undefined;
    },
    salvage(text, context): unknown {
      const readings = new Set(members.map((member) => member.salvage?.(text, context)));
      readings.delete(undefined);
      return readings.size === 1 ? [...readings][0] : undefined;
    },
    check(text): string | undefined {
      // A QName's text means nothing without its scope.
      const mayRead = (member: Simple): boolean =>
        member.name.includes("QName") || member.read(text, UNBOUNDED) !== undefined;
      const fits = (member: Simple): boolean => member.name === "QName" || (mayRead(member) && !member.check?.(text));
      return members.some(fits) ? undefined : unfit;
    },
    write(value, context): string | undefined {
      let loose: string | undefined;
      let converted: string | undefined;
      for (const member of members) {
        try {
          const text = member.write(value, context);
          if (text === undefined || member.check?.(text)) loose ??= text;
          // An integer takes a string of digits too, but only where no member takes it as it is.
          else if (typeof value === "string" && typeof member.read(text, UNBOUNDED) === "bigint") converted ??= text;
          else return text;
        } catch (error) {
          // A later member would write the same text, which would then read as a name in the default namespace.
          if (!(error instanceof EncodeError) || (context.canDropDefault && needsNoDefault(error))) throw error;
        }
      }
      if (converted !== undefined) return converted;
      return loose !== undefined && codec.shape.enforced ? reject(unfit) : loose;
    },
  };
  codec.simple = simple;
}

function convert(codec: Codec, from: (value: never) => unknown, to = (value: unknown): unknown => value): void {
  const base = baseOf(codec);
  const converted = (value: unknown): unknown => value === undefined ? value : from(value as never);
  codec.simple = {
    ...base,
    read: (text, context) => converted(base.read(text, context)),
    salvage: (text, context) => converted(base.salvage?.(text, context)),
    write: (value, context) => base.write(to(value), context),
  };
}

/** An integer or decimal as a `number`. */
export function asNumber(codec: Codec): void {
  convert(codec, (value: bigint | string) => {
    const number = Number(value);
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : refuse("is too large for a number");
  });
}

/** A decimal that has no fraction as a `bigint`. */
export function asBigInt(codec: Codec): void {
  convert(codec, (value: string | number) => {
    const [, sign, digits] = /^([+-]?)(\d*)(\.0*)?$/.exec(`${value}`) ?? [];
    return digits === undefined ? digits : BigInt(`${sign}0${digits}`);
  });
}

/** An integer as a `string`. */
export function asString(codec: Codec): void {
  convert(codec, String);
}

/** Bytes as a `string` of base64 or hexadecimal digits. */
export function asText(codec: Codec): void {
  const base = baseOf(codec);
  // Bytes and their text depend on no context.
  const noContext = {} as WriteContext;
  convert(
    codec,
    (bytes) => base.write(bytes, noContext),
    (value) => typeof value === "string" ? base.read(value, UNBOUNDED) : value,
  );
  codec.simple!.bytesAsText = true;
}

/** A dateTime as a `Date`. */
export function asDate(codec: Codec): void {
  convert(codec, (text: string) => isNaN(instantOf(text)) ? undefined : new Date(instantOf(text)));
  const simple = codec.simple!;
  simple.salvage = (text, context) => simple.read(intendedDateTime(text), context);
}

/** Text that is written in a CDATA section, for servers that look for one. */
export function cdata(codec: Codec): void {
  const base = codec.simple!;
  codec.simple = {
    ...base,
    safe: true,
    write(value, context): string | undefined {
      const text = base.write(value, context);
      if (text === undefined) return text;
      // This refuses what XML cannot carry. A section cannot hold its own end, and would lose a carriage return.
      escapeXml(text);
      return `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>").replaceAll("\r", "]]>&#13;<![CDATA[")}]]>`;
    },
  };
}
