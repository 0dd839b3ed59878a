// Usage: mock_clients.ts INDEX. Lets zeep and node-soap load multi-file services from the mock and call them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { loadService } from "../../mod.ts";
import { listen, output, PEERS, ROOT } from "../support/project.ts";
import { entriesOf } from "./entries.ts";

const CLIENTS = {
  zeep: ["/usr/bin/python3", `${ROOT}tests/interop/call_with_zeep.py`],
  "node-soap": ["node", join(PEERS, "call_mock.mjs")],
};
/** For each service: an operation, a value that the mock's answer holds, and the input in each client's own shape. */
const CALLS = {
  "netsuite-suitetalk": ["getServerTime", /2024-01-02/, {}],
  "euroconsumers-partner": ["ValidatePartner", /ValidationSuccessful/, { PartnerName: "a", PartnerPassword: "b" }],
  "vmware-vim25": ["CurrentTime", /2024-01-02/, { _this: { _value_1: "a", type: "b" } }, {
    _this: { $value: "a", attributes: { type: "b" } },
  }],
};

for (const [name, [operation, expected, ...inputs]] of Object.entries(CALLS)) {
  await using mock = listen((await loadService(entriesOf(Deno.args[0], name)[0].options)).createMock());
  for (const [i, [client, [program, script]]] of Object.entries(CLIENTS).entries()) {
    assert.match(
      await output(program, [script, `${mock.url}?wsdl`, operation, JSON.stringify(inputs[i] ?? inputs[0])]),
      expected,
    );
    console.log(`ok   ${client} calls ${operation} of the mock of ${name}`);
  }
}
