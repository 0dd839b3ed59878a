import assert from "node:assert/strict";
import { SoapFault } from "../../../runtime/errors.ts";
import { detailTellsOfLogin, isAboutLogin, publicDetail, publicReason } from "../../../runtime/json/secrets.ts";

const isLogin = (fault) => isAboutLogin(new SoapFault({ code: "Client", reason: "No", ...fault }));

Deno.test("a reason about a login is told from one about the caller's input", () => {
  const logins = [
    "Invalid API key k3y",
    "Session s3ss has expired",
    "Invalid token t0k",
    "User svc is not authorized",
    "Please log in",
    "Access denied for svc",
  ];
  const others = ["The item is not in the cataloging queue", "The session is full", "Invalid date", "Unknown author"];
  assert.deepEqual([...logins, ...others].filter((reason) => isLogin({ reason })), logins);
});

Deno.test("a code, a subcode, a fault's name or a 403 tells of a login", () => {
  const logins = [
    { code: "INVALID_SESSION_ID" },
    { code: "InvalidLogin" },
    { subcodes: ["FailedCheck"] },
    { faultName: "InvalidSessionFault" },
    { status: 403 },
  ];
  assert.deepEqual([...logins, { code: "CatalogIncomplete" }, { faultName: "NotFound" }].filter(isLogin), logins);
});

Deno.test("a text at any depth of a declared fault tells of a login", () => {
  assert.equal(detailTellsOfLogin({ errors: [{ code: "INVALID_LOGIN_ATTEMPT" }] }), true);
  assert.equal(detailTellsOfLogin({ errors: [{ code: "NO_STOCK", id: 7, more: null }] }), false);
});

Deno.test("a reason loses each word that looks like an address", () => {
  const reason = "app-01:8080 db.corp 10.1.2.3 http://a/ \\\\files\\a failed at 12:30";
  assert.equal(publicReason(reason), "... ... ... ... ... failed at 12:30");
});

Deno.test("a declared fault loses inner addresses, and keeps public links", () => {
  const inner = [
    "10.1.2.3:80",
    "http://app01:8080/a",
    "https://a.internal/",
    "sql://ada:pw@db.example.com",
    "172.16.0.1",
  ];
  const kept = ["https://help.example.com/a", "2030-12-31T10:00:00Z", "110.1.2.3", 7, null];
  assert.deepEqual(publicDetail({ inner, kept }), { inner: inner.map(() => "..."), kept });
});
