// The messages of NTLMv2 (MS-NLMP sections 2.2 and 3.3.2). Nothing is signed or sealed, so no key is exchanged.
import { binaryOf, bytesOf, concat, fromBinary } from "../bytes/bytes.ts";
import { hmacMd5, md4, md5 } from "../bytes/hashes.ts";
import { randomBytes } from "../bytes/random.ts";

/** Who logs in, and to what. */
export interface NtlmIdentity {
  username: string;
  password: string;
  domain: string;
  /** The service's principal name, such as `HTTP/example.com`. */
  service: string;
  /** The hash of the server's certificate, over HTTPS. */
  endPoint: Uint8Array | undefined;
}

const NTLM_SIGNATURE = "NTLMSSP\0";
const UNICODE_FLAG = 0x1;
const TARGET_INFO_FLAG = 0x80_0000;
/** Unicode, OEM, request target, NTLM, always sign, extended session security, version, 128 and 56 bits. */
const NEGOTIATE_FLAGS = 0xa208_8207;
/** Windows 10.0 with revision 15 of the protocol. It is for debugging only, but gss-ntlmssp wants it. */
const NTLM_VERSION = [10, 0, 0, 0, 0, 0, 0, 15];

const MESSAGE_TYPE = { negotiate: 1, challenge: 2, authenticate: 3 };
/** Where the fields of a challenge are. */
const CHALLENGE_AT = { type: 8, flags: 20, nonce: 24, infoLength: 40, infoOffset: 44 };

/** The ids of the pairs in a challenge's target information. */
const PAIR = { end: 0, flags: 6, timestamp: 7, service: 9, channelBindings: 10 };
const HAS_INTEGRITY_CODE = 0x2;

/** The fixed part of the last message ends in its integrity code. */
const INTEGRITY_CODE_AT = 72;
const PAYLOAD_AT = 88;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

function littleEndian(value: number | bigint, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, i) => Number(BigInt(value) >> BigInt(8 * i) & BigInt(0xff)));
}

function utf16Of(text: string): Uint8Array {
  return concat(text.split("").map((unit) => littleEndian(unit.charCodeAt(0), 2)));
}

function sliceOfChallenge(bytes: Uint8Array, at: number, size: number): Uint8Array {
  if (at + size > bytes.length) throw new TypeError("The server's NTLM challenge is malformed");
  return bytes.subarray(at, at + size);
}

function numberAt(bytes: Uint8Array, at: number, size: number): number {
  return sliceOfChallenge(bytes, at, size).reduceRight((sum, byte) => sum * 256 + byte, 0);
}

/** The first message, which names no domain and no workstation. */
export function negotiateMessage(): Uint8Array {
  const start = [bytesOf(NTLM_SIGNATURE), littleEndian(MESSAGE_TYPE.negotiate, 4), littleEndian(NEGOTIATE_FLAGS, 4)];
  return concat([...start, new Uint8Array(16), Uint8Array.from(NTLM_VERSION)]);
}

/** Whether a token is NTLM's second message. */
export function isNtlmChallenge(token: Uint8Array): boolean {
  return binaryOf(token.subarray(0, CHALLENGE_AT.type)) === NTLM_SIGNATURE &&
    token[CHALLENGE_AT.type] === MESSAGE_TYPE.challenge;
}

function targetInfoOf(challenge: Uint8Array): Map<number, Uint8Array> {
  const pairs = new Map<number, Uint8Array>();
  if (!(numberAt(challenge, CHALLENGE_AT.flags, 4) & TARGET_INFO_FLAG)) return pairs;
  const start = numberAt(challenge, CHALLENGE_AT.infoOffset, 4);
  const info = sliceOfChallenge(challenge, start, numberAt(challenge, CHALLENGE_AT.infoLength, 2));
  // Each pair has two bytes for its id, and two for the length of its value.
  for (let at = 0; at < info.length && numberAt(info, at, 2) !== PAIR.end;) {
    const value = sliceOfChallenge(info, at + 4, numberAt(info, at + 2, 2));
    pairs.set(numberAt(info, at, 2), value);
    at += 4 + value.length;
  }
  return pairs;
}

/** The hash of GSS-API's channel bindings, which hold no addresses and the certificate's hash (RFC 5929). */
function channelBindingsOf(endPoint: Uint8Array | undefined): Uint8Array {
  if (!endPoint) return new Uint8Array(16);
  const data = concat([bytesOf("tls-server-end-point:"), endPoint]);
  return md5(concat([new Uint8Array(16), littleEndian(data.length, 4), data]));
}

/** What the client proves the password over: the time, its own challenge, and the server's pairs with its own. */
function clientData(pairs: Map<number, Uint8Array>, clientChallenge: Uint8Array, identity: NtlmIdentity): Uint8Array {
  const all = new Map(pairs).set(PAIR.service, utf16Of(identity.service))
    .set(PAIR.channelBindings, channelBindingsOf(identity.endPoint));
  const timestamp = pairs.get(PAIR.timestamp);
  const flags = pairs.has(PAIR.flags) ? numberAt(pairs.get(PAIR.flags)!, 0, 4) : 0;
  if (timestamp) all.set(PAIR.flags, littleEndian(flags | HAS_INTEGRITY_CODE, 4));
  all.set(PAIR.end, new Uint8Array());
  return concat([
    Uint8Array.of(1, 1, 0, 0, 0, 0, 0, 0),
    timestamp ?? littleEndian(BigInt(Date.now() + MS_FROM_1601_TO_1970) * BigInt(10_000), 8),
    clientChallenge,
    new Uint8Array(4),
    ...[...all].flatMap(([id, value]) => [littleEndian(id, 2), littleEndian(value.length, 2), value]),
    new Uint8Array(4),
  ]);
}

/** Windows puts each character in upper case by itself, so that `ß` stays. */
function windowsUpperCase(text: string): string {
  return text.replace(
    /[^]/g,
    (character) => character.toUpperCase().length === 1 ? character.toUpperCase() : character,
  );
}

/** The last message, which answers the server's challenge. */
export function authenticateMessage(challenge: Uint8Array, identity: NtlmIdentity): Uint8Array {
  const { username, password, domain } = identity;
  const flags = numberAt(challenge, CHALLENGE_AT.flags, 4) & (NEGOTIATE_FLAGS | TARGET_INFO_FLAG);
  const serverChallenge = sliceOfChallenge(challenge, CHALLENGE_AT.nonce, 8);
  const clientChallenge = randomBytes(8);
  const pairs = targetInfoOf(challenge);
  // A server that sends the time takes the integrity code in place of the LM response.
  const isRecent = pairs.has(PAIR.timestamp);

  const key = hmacMd5(md4(utf16Of(password)), utf16Of(windowsUpperCase(username) + domain));
  const prove = (data: Uint8Array): Uint8Array => hmacMd5(key, concat([serverChallenge, data]));
  const data = clientData(pairs, clientChallenge, identity);
  const proof = prove(data);
  const lmResponse = isRecent ? new Uint8Array(24) : concat([prove(clientChallenge), clientChallenge]);
  const [workstation, sessionKey] = [new Uint8Array(), new Uint8Array()];
  const names = [domain, username].map(flags & UNICODE_FLAG ? utf16Of : fromBinary);
  const payloads = [lmResponse, concat([proof, data]), ...names, workstation, sessionKey];

  let offset = PAYLOAD_AT;
  const pointers = payloads.flatMap(({ length }) => {
    offset += length;
    return [littleEndian(length, 2), littleEndian(length, 2), littleEndian(offset - length, 4)];
  });
  const start = [
    bytesOf(NTLM_SIGNATURE),
    littleEndian(MESSAGE_TYPE.authenticate, 4),
    ...pointers,
    littleEndian(flags, 4),
  ];
  const message = concat([...start, Uint8Array.from(NTLM_VERSION), new Uint8Array(16), ...payloads]);
  if (isRecent) {
    message.set(hmacMd5(hmacMd5(key, proof), concat([negotiateMessage(), challenge, message])), INTEGRITY_CODE_AT);
  }
  return message;
}
