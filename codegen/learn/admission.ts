// Decides which messages may teach: those that are this service's and whole and, for a request, accepted.
import { SoapError } from "../../runtime/errors.ts";
import { entryOf } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import { foreignAmong, type Identified, identify, type SavedMessage } from "./messages.ts";
import { Calls, DOUBTS } from "./outcomes.ts";

/** The messages that may teach, and for each that is not read the reason. */
export interface Admission {
  admitted: Map<SavedMessage, Identified & { departs: boolean }>;
  reasons: Map<SavedMessage, string>;
}

function noteCall(calls: Calls<SavedMessage>, saved: SavedMessage, { kind, candidate }: Identified): void {
  const operation = candidate?.operation.name;
  if (kind === "request") calls.ask(operation, saved);
  if (kind === "reply") calls.answer(operation, "accepted");
  if (kind === "fault") calls.fault();
}

/** Reads each message once, to its end, so that none teaches by its start and then turns out to be broken. */
export function admit(tables: Tables, messages: SavedMessage[]): Admission {
  const { admitted, reasons }: Admission = { admitted: new Map(), reasons: new Map() };
  const foreign = foreignAmong(tables.service, messages);
  const logs = new Map<string, Calls<SavedMessage>>();
  for (const saved of messages) {
    if (foreign.has(saved)) {
      reasons.set(saved, "it is another service's");
      continue;
    }
    let identified: Identified | undefined;
    try {
      identified = identify(tables, saved);
      if (saved.log) noteCall(entryOf(logs, saved.log, () => new Calls<SavedMessage>()), saved, identified);
      let departs = false;
      identified.read(() => {
        departs = true;
      });
      admitted.set(saved, { ...identified, departs });
    } catch (error) {
      if (!(error instanceof SoapError)) throw error;
      reasons.set(saved, error.message);
      // It teaches its name now, and the rest in the next round.
      if (identified?.isOnlyMisnamed?.()) admitted.set(saved, { ...identified, departs: false });
    }
  }
  for (const calls of logs.values()) {
    for (const [request, outcome] of calls.outcomes()) {
      if (outcome !== "accepted" && admitted.delete(request)) reasons.set(request, DOUBTS[outcome]);
    }
  }
  return { admitted, reasons };
}
