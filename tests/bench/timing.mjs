/**
 * The median time of each function. They take turns, so that a busy moment of the machine falls on all alike. A quarter
 * as many rounds come first to warm up.
 */
export async function medians(runs, rounds = 8) {
  const times = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = -Math.floor(rounds / 4); round < rounds; round++) {
    for (const [name, run] of Object.entries(runs)) {
      for (const end = performance.now() + 100; performance.now() < end;) {
        const start = performance.now();
        await run();
        if (round >= 0) times[name].push(performance.now() - start);
      }
    }
  }
  return Object.fromEntries(
    Object.entries(times).map(([name, all]) => [name, all.sort((a, b) => a - b)[all.length >> 1]]),
  );
}
