// Takes the messages out of what people have: HAR files, cassettes, Postman collections, SoapUI projects and logs.
import { binaryOf, textOf } from "../../runtime/bytes/bytes.ts";
import { envelopesInBytes, envelopesInString, withoutWideText } from "./envelopes.ts";
import { foundIn } from "./exchanges.ts";
import type { Found } from "./headings.ts";
import type { SavedMessage } from "./messages.ts";
import { DOUBTS } from "./outcomes.ts";
import { PassedOver, quotedIn, treeOf } from "./recording_trees.ts";

/** Is told of a file or a message, by its name, why it is passed over or read in another way. */
export type Say = (name: string, note: string) => void;

/** What marks the files of SoapUI, Postman and Insomnia, whose requests a person has chosen to keep. */
const PROJECT = /<(\w+:)?soapui-project\b|"(_postman_id|rawModeData|__export_format)"\s*:|"item"\s*:\s*\[\s*\{/;
const PROJECT_FILE = /\.(http|rest)$/i;
const CASSETTE = /^[\s{"]*(http_)?interactions"?\s*:/m;
/** U+FFFD in UTF-8 or as a reference. It stands where a recorder could not decode some bytes. */
const REPLACEMENT_CHARACTER = /\xef\xbf\xbd|&#(xfffd|65533);/i;

/** The note for what teaches nothing. */
export function passedOver(reason: string): string {
  return `passed over: ${reason}`;
}

/** The envelopes in a log. Some logs have their entries in JSON's quotes. */
function foundInText(bytes: Uint8Array, text: string): Found[] {
  return /Envelope\s[^<>]*=\\"/.test(text) ? envelopesInString(quotedIn(text).join("\n")) : envelopesInBytes(bytes);
}

/** Counts each copy of a refused request as refused too, unless a reply shows that the copy was accepted. */
function refuseCopies(found: Found[]): void {
  const refused = new Set(found.filter(({ outcome }) => outcome === "refused").map(({ bytes }) => textOf(bytes)));
  if (!refused.size) return;
  for (const each of found) {
    if (each.outcome !== "accepted" && refused.has(textOf(each.bytes))) each.outcome = "refused";
  }
}

/** Why an envelope teaches nothing, as far as its recording tells. */
function flawOf({ bytes, isCutOff, direction, outcome = "unanswered" }: Found, isKept: boolean): string | undefined {
  if (isCutOff) return "it is cut off";
  if (REPLACEMENT_CHARACTER.test(binaryOf(bytes))) return "its text is damaged, with U+FFFD in place of a character";
  if (outcome === "refused") return DOUBTS.refused;
  return direction === "request" && outcome === "unanswered" && !isKept ? DOUBTS.unanswered : undefined;
}

function foundInFile(name: string, bytes: Uint8Array, text: string, say: Say): Found[] {
  const tree = treeOf(name, text, (note) => say(name, note));
  const inTree = foundIn(tree);
  if (inTree.length) return inTree;
  const isXml = /^\s*</.test(text);
  // A schema may have an Envelope of its own, as GML does.
  const inText = isXml && !/soap[-/]envelope/.test(text) ? [] : foundInText(bytes, text);
  if (inText.length) return inText;
  if (tree && !isXml) throw new PassedOver("it holds no envelope");
  return [{ bytes, isAlone: true }];
}

/**
 * The messages in a file that may teach something. XML with no envelope in it is a message itself, since it may be a
 * schema's document.
 */
export function messagesIn(file: string, bytes: Uint8Array, say: Say = () => {}): SavedMessage[] {
  const text = textOf(withoutWideText(bytes));
  let found: Found[];
  try {
    found = foundInFile(file, bytes, text, say);
  } catch (error) {
    if (!(error instanceof PassedOver)) throw error;
    say(file, passedOver(error.message));
    return [];
  }
  refuseCopies(found);
  const isProject = PROJECT_FILE.test(file) || PROJECT.test(text);
  const isFiltered = CASSETTE.test(text);
  return found.flatMap((each, i): SavedMessage | [] => {
    const name = found.length > 1 ? `${file}#${i + 1}` : file;
    const isKept = isProject || !!each.isAlone;
    const flaw = flawOf(each, isKept);
    if (flaw) say(name, passedOver(flaw));
    if (flaw) return [];
    return { ...each, name, isFiltered, log: each.direction || isKept ? undefined : file };
  });
}
