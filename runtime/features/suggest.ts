/** Edits between two words, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
        ? rows[i - 2]![j - 2]! + 1
        : Infinity;
      const replace = rows[i - 1]![j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(rows[i - 1]![j]! + 1, row[j - 1]! + 1, replace, swap);
    }
  }
  return rows[a.length]![b.length]!;
}

/** The name that `typed` most likely means, if any is close. */
export function closest(typed: string, names: string[]): string | undefined {
  const word = typed.toLowerCase();
  const [best] = names.map((name) => ({ name, edits: distance(word, name.toLowerCase()) })).sort((a, b) =>
    a.edits - b.edits
  );
  if (best && best.edits <= Math.max(2, word.length / 3)) return best.name;
  return names.find((name) =>
    word.length > 2 && name.toLowerCase().includes(word) || name.length > 2 && word.startsWith(name.toLowerCase())
  );
}

/** The first few of some names, for a message. */
export function someOf(names: string[], show: (name: string) => string = String): string {
  return names.slice(0, 12).map((name) => show(name)).join(", ") + (names.length > 12 ? ", ..." : "");
}
