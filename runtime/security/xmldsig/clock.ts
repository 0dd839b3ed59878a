/** The time that the option `now` gives, or else the clock's. */
export function currentTime({ now }: { now?: (() => Date) | undefined }): Date {
  const time = now ? now()?.getTime?.() : Date.now();
  if (Number.isFinite(time)) return new Date(time);
  throw new TypeError("`now` must give a valid Date");
}
