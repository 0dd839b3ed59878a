import assert from "node:assert/strict";
import { join } from "node:path";
import { elements, restriction } from "../../../fixtures/constructs.ts";
import { loadService } from "../../../mod.ts";
import { folderOf } from "../../support/project.ts";
import { echoWsdl, envelope, partsWsdl } from "../../support/wsdl.ts";
Deno.test("a sample leaves out what cannot exist, and names a MIME part", async () => {
  const load = (text) => loadService({ wsdl: join(folderOf({ "a.wsdl": text }), "a.wsdl") });
  const types = `<complexType name="Vague" abstract="true"/>${
    restriction("None", "int", { minInclusive: "2", maxInclusive: "1" })
  }`;
  const content = `<sequence><choice>${elements("a:t:Vague b:boolean")}</choice>${
    elements("c:t:None? d:t:Vague?")
  }</sequence>`;
  const service = await load(echoWsdl(`${content}<attribute name="e" type="t:None"/>`, types));
  assert.deepEqual(Object.keys(service.sample("Op").input), ["b"]);

  const mime = `<m:multipartRelated xmlns:m="http://schemas.xmlsoap.org/wsdl/mime/"><m:part><s:body/></m:part>
    <m:part><m:content part="photo" type="image/png"/></m:part></m:multipartRelated>`;
  const withPart = await load(partsWsdl("", '<w:part name="photo" type="base64Binary"/>', "rpc", mime));
  assert.deepEqual(withPart.sample("Op").attachments, [{ id: "photo", contentType: "image/png" }]);
});

Deno.test("where two ports take one request, the mock goes by the path, and else answers", async () => {
  const notice = `<w:portType name="N"><w:operation name="Op"><w:input message="t:OpIn"/></w:operation></w:portType>
    <w:binding name="N" type="t:N"><s:binding/><w:operation name="Op"><s:operation soapAction="urn:Op"/></w:operation></w:binding>`;
  const text = echoWsdl("").replace("<w:service", `${notice}$&`).replace(
    "<w:port ",
    '<w:port name="Notice" binding="t:N"/>$&',
  );
  const mock = (await loadService({ wsdl: join(folderOf({ "a.wsdl": text }), "a.wsdl") })).createMock();
  const statusAt = async (path) =>
    (await mock(new Request(`http://127.0.0.1/${path}`, { method: "POST", body: envelope("<t:Op/>") }))).status;
  assert.deepEqual([await statusAt("any"), await statusAt("Notice")], [200, 202]);
});
