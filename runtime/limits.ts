import type { SoapLimits } from "./api.ts";
import { DecodeError } from "./errors.ts";

const DEFAULT_LIMITS: Required<SoapLimits> = {
  replyBytes: 1 << 28,
  recordBytes: 1 << 25,
  requestBytes: 1 << 26,
  depth: 512,
  attributes: 1024,
  digits: 4096,
  expansion: 1 << 25,
  keptElements: 1 << 24,
  nameLength: 2048,
};

/** The defaults, with the caller's changes. */
export function limitsOf(changes?: Partial<SoapLimits>): Readonly<Required<SoapLimits>> {
  if (!changes) return DEFAULT_LIMITS;
  const limits = { ...DEFAULT_LIMITS };
  let name: keyof SoapLimits;
  for (name in changes) limits[name] = changes[name] ?? limits[name];
  return limits;
}

/** Refuses input. The message's reader adds the path. */
export function refuse(message: string): never {
  throw new DecodeError(message);
}

/** Refuses an amount that is past the named limit. */
export function bound(limits: SoapLimits, name: keyof SoapLimits, amount: number): void {
  if (amount > limits[name]!) refuse(`limits.${name} (${limits[name]}) is exceeded`);
}
