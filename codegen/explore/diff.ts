import { entryOf, memo } from "../../runtime/objects.ts";
import type { Field, Operation, Port, Service, Shape, Vocabulary } from "../../runtime/tables.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import { compareTypes, type Finding } from "./compare_types.ts";

/** One difference between two versions of a service. */
export interface Change {
  /** The operation, `port NAME` or `element NAME`. */
  subject: string;
  /** What changed, such as ``input gains required `sku` ``. */
  message: string;
  /** A client generated from the old version may stop working. */
  breaking: boolean;
}

/** An old and a new type, compared. */
interface Pair {
  before: Shape;
  after: Shape;
  findings: Finding[];
  children: Array<[key: string, pair: Pair]>;
  parents: Pair[];
  /** It or something below it differs. */
  changed: boolean;
}

/** Compares each pair of types once, however many operations reach it. */
class Pairs {
  #pairs = new Map<Shape, Map<Shape, Pair>>();
  #sent: boolean;
  #encoded: boolean;

  constructor(sent: boolean, encoded: boolean) {
    this.#sent = sent;
    this.#encoded = encoded;
  }

  /** The differences at and below a pair, each at its shortest path. */
  findings(before: Shape, after: Shape): Array<Omit<Change, "subject">> {
    const fresh: Pair[] = [];
    const root = this.#pairOf(before, after, fresh);
    for (const pair of fresh) {
      const { findings, children } = compareTypes(pair.before, pair.after, this.#sent, this.#encoded);
      pair.findings = findings;
      pair.children = children.map(([key, old, now]) => [key, this.#pairOf(old, now, fresh)]);
      for (const [, child] of pair.children) child.parents.push(pair);
    }
    const changed = new Set(
      fresh.filter((pair) => pair.findings.length || pair.children.some(([, child]) => child.changed)),
    );
    for (const pair of changed) {
      pair.changed = true;
      for (const parent of pair.parents) if (!parent.changed) changed.add(parent);
    }

    const paths = new Map([[root, ""]]);
    for (const [pair, path] of paths) {
      for (const [key, child] of pair.children) {
        if (child.changed && !paths.has(child)) paths.set(child, key ? `${path}${key}.` : path);
      }
    }
    return [...paths].flatMap(([pair, path]) =>
      pair.findings.map(({ text, breaking }) => ({ message: text(path), breaking }))
    );
  }

  #pairOf(before: Shape, after: Shape, fresh: Pair[]): Pair {
    const known = entryOf(this.#pairs, before, () => new Map<Shape, Pair>());
    if (!known.has(after)) {
      fresh.push({ before, after, findings: [], children: [], parents: [], changed: false });
      known.set(after, fresh.at(-1)!);
    }
    return known.get(after)!;
  }
}

/** Fields as one type. Headers and faults are `isLoose`: any of them may be absent, and their order means nothing. */
function holderOf(fields: Field[] | undefined, isLoose: boolean): Shape {
  const particles = fields?.map((field) => isLoose ? { ...field, optional: true } : field) ?? [];
  return { fields: () => particles, unordered: isLoose };
}

function diffOperations(
  before: Operation,
  after: Operation,
  sent: Pairs,
  received: Pairs,
): Array<Omit<Change, "subject">> {
  const changes: Array<Omit<Change, "subject">> = [];
  const compare = (
    label: string,
    pairs: Pairs,
    old: Field[] | undefined,
    now: Field[] | undefined,
    isLoose = false,
  ): void => {
    for (const { message, breaking } of pairs.findings(holderOf(old, isLoose), holderOf(now, isLoose))) {
      changes.push({ message: `${label} ${message.replace(/^itself /, "")}`, breaking });
    }
  };
  if (before.action !== after.action) {
    changes.push({ message: `action changes from "${before.action}" to "${after.action}"`, breaking: true });
  }
  const [was, is] = [before, after].map(({ action, addressingAction = action }) => addressingAction);
  if (before.action === after.action && was !== is) {
    changes.push({
      message: `WS-Addressing action changes from "${was}" to "${is}", which matters with addressing()`,
      breaking: false,
    });
  }
  if (before.input.encoding !== after.input.encoding) {
    changes.push({ message: `becomes ${after.input.encoding ? "encoded" : "literal"}`, breaking: true });
  }
  compare("input", sent, before.input.parts, after.input.parts);
  compare("request header", sent, before.input.headers, after.input.headers, true);
  const added = after.mimeParts?.filter(([name]) => !before.mimeParts?.some(([other]) => other === name)) ?? [];
  for (const [name] of added) changes.push({ message: `input gains required attachment \`${name}\``, breaking: true });
  if (before.output && after.output) {
    compare("output", received, before.output.parts, after.output.parts);
    compare("reply header", received, before.output.headers, after.output.headers, true);
  } else if (before.output || after.output) {
    changes.push({ message: after.output ? "gains a result" : "becomes one-way", breaking: !after.output });
  }

  const faultIn = ({ faults }: Operation, name: string): Field | undefined =>
    faults?.find((fault) => fault.name === name);
  for (const fault of before.faults ?? []) {
    const next = faultIn(after, fault.name);
    if (next) compare("fault", received, [fault], [next]);
    else changes.push({ message: `loses fault ${fault.name}`, breaking: false });
  }
  for (const { name } of after.faults ?? []) {
    if (!faultIn(before, name)) changes.push({ message: `gains fault ${name}`, breaking: false });
  }
  return changes;
}

/** A document is both read and written, so a change breaks where it does either way. */
function diffVocabularies(before: Vocabulary | undefined, after: Vocabulary | undefined): Change[] {
  const [old, now] = [before, after].map((each) =>
    new Map(each?.elements.map((root) => [expandedName(root.ns, root.local!), root]))
  );
  const directions = [new Pairs(true, false), new Pairs(false, false)];
  const changes = new Map<string, Change>();
  const add = (subject: string, message: string, breaking: boolean): void => {
    const key = `${subject} ${message}`;
    changes.set(key, { subject, message, breaking: breaking || !!changes.get(key)?.breaking });
  };
  for (const [name, root] of old!) {
    const next = now!.get(name);
    if (!next) add(`element ${name}`, "is removed", true);
    for (const pairs of next ? directions : []) {
      for (const { message, breaking } of pairs.findings(holderOf([root], false), holderOf([next!], false))) {
        add(`element ${root.local}`, message.replace(/^itself /, ""), breaking);
      }
    }
  }
  for (const name of now!.keys()) if (!old!.has(name)) add(`element ${name}`, "is added", false);
  return [...changes.values()];
}

/** What a comparison looks at. */
export interface Version {
  service: Service;
  vocabulary: Vocabulary | undefined;
}

/** What changed from one version of a service, or of some schemas, to the next. */
export function diffVersions(before: Version, after: Version): Change[] {
  return [...diffServices(before.service, after.service), ...diffVocabularies(before.vocabulary, after.vocabulary)];
}

function diffServices(before: Service, after: Service): Change[] {
  const changes = new Map<string, Change>();
  // Ports for SOAP 1.1 and 1.2 would say everything twice.
  const add = (subject: string, message: string, breaking: boolean): unknown =>
    changes.set(`${subject} ${message}`, { subject, message, breaking });
  const [literal, encoded, received] = [new Pairs(true, false), new Pairs(true, true), new Pairs(false, false)];
  const indexOf = memo((items: Array<Port | Operation>) => new Map(items.map((item) => [item.name, item])));
  const named = <T extends Port | Operation>(items: T[], name: string): T | undefined =>
    indexOf(items).get(name) as T | undefined;
  /** The list that each list of operations was last compared with. The ports of one binding share theirs. */
  const compared = new Map<Operation[], Operation[]>();

  for (const port of before.ports) {
    const subject = `port ${port.name}`;
    const same = named(after.ports, port.name);
    const next = same ?? (before.ports.length === 1 && after.ports.length === 1 ? after.ports[0] : undefined);
    if (!same) add(subject, next ? `is renamed to ${next.name}` : "is removed", true);
    if (!next) continue;
    if (port.version !== next.version) add(subject, `changes from SOAP ${port.version} to ${next.version}`, true);
    if (port.address !== next.address) {
      add(subject, `moves from ${port.address ?? "no address"} to ${next.address ?? "no address"}`, false);
    }
    if (compared.get(port.operations) === next.operations) continue;
    compared.set(port.operations, next.operations);
    for (const operation of port.operations) {
      const now = named(next.operations, operation.name);
      const found = now
        ? diffOperations(operation, now, operation.input.encoding ? encoded : literal, received)
        : [{ message: "is removed", breaking: true }];
      for (const { message, breaking } of found) add(operation.name, message, breaking);
    }
    for (const { name } of next.operations) if (!named(port.operations, name)) add(name, "is added", false);
  }
  if (before.ports.length > 1 || after.ports.length > 1) {
    for (const { name } of after.ports) if (!named(before.ports, name)) add(`port ${name}`, "is added", false);
  }
  return [...changes.values()];
}
