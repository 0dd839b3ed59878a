// Usage: guide_server.mjs WSDL [PASSWORD]. Serves the reference service with node-soap, behind a password digest if given one.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import process from "node:process";
import soap from "soap";

const [wsdl, password] = process.argv.slice(2);
const operations = {
  DoInOnly: ({ messageString }) => void console.log(`notice ${messageString}`),
  TwoWayOneParameterEcho: ({ echoString }) => ({ echoString }),
  NoParameters: () => ({}),
  MultipleParametersAddItem: ({ itemId, itemName, price }) => ({
    itemId,
    successfulAdd: itemName === "salt" && +price === 0.5,
  }),
};
const http = createServer().listen(0, "127.0.0.1", () => {
  const services = { Axis2UserGuideService: { Axis2UserGuide: operations } };
  const server = soap.listen(
    http,
    "/guide",
    services,
    readFileSync(wsdl, "utf8"),
    () => console.log(`at http://127.0.0.1:${http.address().port}/guide`),
  );
  if (password) {
    server.authenticate = ({ UsernameToken: { Password, Nonce, Created } }) =>
      Password.$value === soap.passwordDigest(Nonce.$value, Created, password);
  }
});
