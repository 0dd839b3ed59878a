import { memo } from "../../runtime/objects.ts";
import type { Field, Operation, Port, Service, Shape, Vocabulary } from "../../runtime/tables.ts";
import { expandedName } from "../../runtime/xml/names.ts";
import type { Change } from "./causes.ts";
import { renamedTypes } from "./renamed_types.ts";
import { type Found, Pairs, type Version } from "./type_pairs.ts";

export type { Change, Version };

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
): Found[] {
  const changes: Found[] = [];
  const compare = (
    label: string,
    pairs: Pairs,
    old: Field[] | undefined,
    now: Field[] | undefined,
    isLoose = false,
  ): void => {
    for (const found of pairs.findings(holderOf(old, isLoose), holderOf(now, isLoose))) {
      changes.push({ ...found, message: `${label} ${found.message}` });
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
function diffVocabularies(
  before: Vocabulary | undefined,
  after: Vocabulary | undefined,
  directions: Pairs[],
): Change[] {
  const rootsOf = (vocabulary: Vocabulary | undefined): Map<string, Field> =>
    new Map(vocabulary?.elements.map((root) => [expandedName(root.ns, root.local!), root]));
  const [old, now] = [rootsOf(before), rootsOf(after)];
  const changes = new Map<string, Change>();
  const add = (subject: string, found: Found): void => {
    const key = `${subject} ${found.message}`;
    changes.set(key, { subject, ...found, breaking: found.breaking || !!changes.get(key)?.breaking });
  };
  for (const [name, root] of old) {
    const next = now.get(name);
    if (!next) {
      add(`element ${name}`, { message: "is removed", breaking: true });
      continue;
    }
    for (const pairs of directions) {
      for (const found of pairs.findings(holderOf([root], false), holderOf([next], false))) {
        add(`element ${root.local}`, found);
      }
    }
  }
  for (const name of now.keys()) if (!old.has(name)) add(`element ${name}`, { message: "is added", breaking: false });
  return [...changes.values()];
}

/** The comparisons for each way that a type can travel. */
type Directions = Record<"literal" | "encoded" | "received", Pairs>;

/** What changed from one version of a service, or of some schemas, to the next. */
export function diffVersions(before: Version, after: Version): Change[] {
  const literal = new Pairs(before, after, { sent: true, encoded: false });
  const encoded = new Pairs(before, after, { sent: true, encoded: true });
  const received = new Pairs(before, after, { sent: false, encoded: false });
  const inService = diffServices(before.service, after.service, { literal, encoded, received });
  const inDocuments = diffVocabularies(before.vocabulary, after.vocabulary, [literal, received]);
  const compared = [literal, encoded, received].flatMap((pairs) => pairs.compared());
  return [...inService, ...inDocuments, ...renamedTypes(before, after, compared)];
}

function diffServices(before: Service, after: Service, { literal, encoded, received }: Directions): Change[] {
  const changes = new Map<string, Change>();
  // Ports for SOAP 1.1 and 1.2 would say everything twice.
  const add = (subject: string, message: string, breaking: boolean, cause?: Change["cause"]): unknown =>
    changes.set(`${subject} ${message}`, { subject, message, breaking, ...cause && { cause } });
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
      const found: Found[] = now
        ? diffOperations(operation, now, operation.input.encoding ? encoded : literal, received)
        : [{ message: "is removed", breaking: true }];
      for (const { message, breaking, cause } of found) add(operation.name, message, breaking, cause);
    }
    for (const { name } of next.operations) if (!named(port.operations, name)) add(name, "is added", false);
  }
  if (before.ports.length > 1 || after.ports.length > 1) {
    for (const { name } of after.ports) if (!named(before.ports, name)) add(`port ${name}`, "is added", false);
  }
  return [...changes.values()];
}
