// Usage: secured_calls.mjs WSDL URL KEYS. Calls GetOrder with node-soap's kinds of WS-Security, and prints each outcome.
import process from "node:process";
import soap from "soap";

const [wsdl, url, keys] = process.argv.slice(2);
const { privateKey, certificate } = JSON.parse(keys);
const signing = () => new soap.WSSecurityCert(privateKey, certificate, "");
const digest = (password) => new soap.WSSecurity("ada", password, { passwordType: "PasswordDigest" });
const CALLS = {
  text: ["token", new soap.WSSecurity("ada", "secret")],
  digest: ["token", digest("secret")],
  wrong: ["token", digest("wrong")],
  signed: ["signed", signing()],
  changed: ["signed", signing(), (xml) => xml.replace(">7<", ">8<")],
  unsigned: ["signed", digest("secret")],
};

const outcomes = {};
for (const [name, [path, security, change]] of Object.entries(CALLS)) {
  const client = await soap.createClientAsync(wsdl, { endpoint: url + path });
  client.setSecurity(security);
  outcomes[name] = await client.GetOrderAsync({ id: 7 }, { postProcess: change, proxy: false }).then(
    ([{ customer }]) => customer,
    (error) => error.root?.Envelope.Body.Fault.faultcode.replace(/.*:/, "") ?? error.message,
  );
}
console.log(JSON.stringify(outcomes));
