// The ways in which a signed reply may be changed on its way, each of which `verifyReply` must refuse.
import assert from "node:assert/strict";

const element = (local: string) => RegExp(`<(\\w+:)${local}\\b[^]*?</\\1${local}>`);
const [BODY, TIMESTAMP, SIGNATURE] = ["Body", "Timestamp", "Signature"].map(element);
const withoutId = (xml: string) => xml.replace(/ \w+:Id="[^"]*"/, "");
const forged = (xml: string) => xml.replace("Ada", "Eve");
const inHeader = (xml: string, block: string) => xml.replace(/<\/\w+:Header>/, (end) => block + end);
const wrapped = (xml: string) => `<w:Wrapper xmlns:w="urn:w">${xml}</w:Wrapper>`;

/** Each takes a reply for the customer Ada, with a signed Body and Timestamp. */
const CHANGES: Array<[string, (xml: string) => string, RegExp]> = [
  ["a changed value", forged, /Body is not what was signed/],
  ["an added element", (xml) => xml.replace("Ada", "Ada<b/>"), /Body is not what was signed/],
  ["an added instruction", (xml) => xml.replace("Ada", "A<?x?>da"), /Body is not what was signed/],
  ["another namespace", (xml) => xml.replaceAll("urn:example:orders", "urn:other"), /Body is not what was signed/],
  ["a later Expires", (xml) => xml.replace(/Expires>\d{4}/, "Expires>2999"), /Timestamp is not what was signed/],
  ["no Timestamp", (xml) => xml.replace(TIMESTAMP, ""), /other than an id/],
  ["a second Timestamp", (xml) => xml.replace(TIMESTAMP, (old) => withoutId(old) + old), /Timestamp is not signed/],
  ["no signature", (xml) => xml.replace(SIGNATURE, ""), /no signature/],
  ["no Header", (xml) => xml.replace(element("Header"), ""), /no Security header/],
  ["a second Security header", (xml) => xml.replace(element("Security"), "$&$&"), /more than one Security/],
  ["a changed digest", (xml) => xml.replace("DigestValue>", "$&AAAA"), /not that of a trusted/],
  ["no signature value", (xml) => xml.replace(/(SignatureValue>)[^<]+/, "$1"), /not that of a trusted/],
  ["an HMAC", (xml) => xml.replace(/rsa-sha\d+/, "hmac-sha256"), /SignatureMethod .* is not supported/],
  ["another canonical form", (xml) => xml.replace("xml-exc-c14n#", "other"), /CanonicalizationMethod .* not supported/],
  ["a second Body", (xml) => xml.replace(BODY, (old) => old + withoutId(forged(old))), /more than one Body/],
  [
    "the Body moved to the Header",
    (xml) => inHeader(xml.replace(BODY, (old) => withoutId(forged(old))), wrapped(BODY.exec(xml)[0])),
    /no signature of its Body|Body is not what was signed/,
  ],
  ["the Body copied with its id", (xml) => inHeader(forged(xml), wrapped(BODY.exec(xml)[0])), /repeats an id/],
  [
    "the Body's id in another attribute",
    (xml) => inHeader(xml, `<x ID=${/:Id=("[^"]*")/.exec(BODY.exec(xml)[0])[1]}/>`),
    /repeats an id/,
  ],
  ["a DOCTYPE", (xml) => xml.replace(/<\w+:Envelope/, "<!DOCTYPE a>$&"), /cannot be checked/],
  ["its end cut off", (xml) => xml.trim().slice(0, -5), /cannot be checked/],
];

/** `read` gives the result of a call that gets the reply. */
export async function checkChangedReplies(signed: string, read): Promise<void> {
  assert.equal((await read(signed)).customer, "Ada");
  assert.equal((await read(signed.replace("Ada", "A<!-- no part of the value -->da"))).customer, "Ada");
  for (const [what, change, message] of CHANGES) {
    await assert.rejects(read(change(signed)), { name: "SignatureError", message }, what);
  }
}
