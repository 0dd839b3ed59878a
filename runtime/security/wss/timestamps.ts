// Whether a Timestamp is of now (WS-Security 1.1 section 10).
import { type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { distrust } from "../xmldsig/distrust.ts";
import { WSU } from "./names.ts";

/** How far the sender's clock may be ahead. */
export const CLOCK_SKEW_MS = 60_000;
/** How long a Timestamp with no Expires lasts. */
export const DEFAULT_LIFETIME_MS = 300_000;

/** A dateTime in milliseconds. WS-Security has times in UTC, whether or not they say so. */
export function utcTimeOf(text: string): number | undefined {
  const time = Date.parse(/Z$|[-+]\d\d:\d\d$/.test(text) ? text : `${text}Z`);
  return /^\d{4}-\d\d-\d\dT/.test(text) && !isNaN(time) ? time : undefined;
}

/** A Timestamp's Created or Expires, if it has that. */
export function timeIn(timestamp: ElementNode, local: "Created" | "Expires"): number | undefined {
  const [text, other] = nodesIn(timestamp, WSU, local).map(trimmedText);
  if (other !== undefined) distrust(`The Timestamp has more than one ${local}`);
  if (text === undefined) return undefined;
  return utcTimeOf(text) ?? distrust(`The Timestamp's ${local} is not a time`);
}

/** Refuses a Timestamp that has expired or is yet to come, and gives the time at which it expires. */
export function checkTimestamp(timestamp: ElementNode, now: number): number {
  const created = timeIn(timestamp, "Created");
  let expires = timeIn(timestamp, "Expires");
  if (created !== undefined) {
    if (created > now + CLOCK_SKEW_MS) distrust("The Timestamp is in the future; check both clocks");
    expires ??= created + DEFAULT_LIFETIME_MS;
  }
  // One with neither time says nothing of its age, and so counts as expired.
  if (expires === undefined || expires <= now) distrust("The Timestamp has expired; check both clocks");
  return expires;
}
