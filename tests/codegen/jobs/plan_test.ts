import assert from "node:assert/strict";
import { basename, relative } from "node:path";
import { locateSettings } from "../../../codegen/jobs/option_table.ts";
import { planJobs } from "../../../codegen/jobs/plan.ts";
import { folderOf } from "../../support/project.ts";

function plan(files, settings = {}) {
  const folder = folderOf(files);
  const jobs = planJobs({ settings: locateSettings(settings, folder), folder });
  return jobs.map((job) => ({ ...job, route: `${relative(folder, job.wsdl)} > ${relative(folder, job.out)}` }));
}

const routes = (...args) => plan(...args).map(({ route }) => route);

Deno.test("a glob's WSDLs get subfolders, even where one matches", () => {
  assert.deepEqual(routes({ "api/a.wsdl": "" }, { wsdl: ["api/*.wsdl"] }), ["api/a.wsdl > generated/a"]);
  assert.deepEqual(routes({ "api/a.wsdl": "" }, { wsdl: ["api/a.wsdl"] }), ["api/a.wsdl > generated"]);
});

Deno.test("a config's glob leaves out a WSDL that another match imports", () => {
  const files = {
    "deno.json": '{ "wsdl2ts": "**/*.wsdl" }',
    "x/a.wsdl": '<w:import location="../y/part.wsdl"/>',
    "y/part.wsdl": "",
    "y/b.wsdl": "",
  };
  assert.deepEqual(routes(files), ["x/a.wsdl > generated/a", "y/b.wsdl > generated/b"]);
});

Deno.test("a glob of schemas gives one job with each schema once", () => {
  const [job, ...others] = plan({ "a.xsd": "", "b.xsd": "" }, { schemas: ["*.xsd", "b.xsd"] });
  assert.deepEqual([job.route, job.schemas.map((path) => basename(path)), others], ["a.xsd > generated", [
    "a.xsd",
    "b.xsd",
  ], []]);
});

Deno.test("a flag joins a config's table, and replaces any other value", () => {
  const entry = { map: "json", headers: { a: "1" }, catalog: { a: "http://127.0.0.1:9/a" }, operations: ["A"] };
  const flags = {
    map: { long: "number" },
    headers: { b: "2" },
    catalog: { b: "http://127.0.0.1:9/b" },
    operations: ["B"],
  };
  const [job] = plan({ "a.wsdl": "", "deno.json": JSON.stringify({ wsdl2ts: entry }) }, flags);
  assert.deepEqual([job.map.long, job.map.integer, job.operations], ["number", "string", ["B"]]);
  assert.deepEqual([job.headers, job.catalog].map(Object.keys), [["a", "b"], ["a", "b"]]);
});

Deno.test("a path with brackets that matches no file as a glob gets no subfolder", () => {
  assert.deepEqual(routes({ "[id]/a.wsdl": "" }, { wsdl: ["[id]/A.WSDL"] }), ["[id]/A.WSDL > generated"]);
});

Deno.test("of a folder's WSDLs, only one that is imported by its bare name is left out", () => {
  const routesWith = (location) => routes({ "a.wsdl": `<w:import location="${location}"/>`, "b.wsdl": "" });
  assert.deepEqual(routesWith("./b.wsdl"), ["a.wsdl > generated"]);
  assert.deepEqual(routesWith("x/../b.wsdl"), ["a.wsdl > generated/a", "b.wsdl > generated/b"]);
});
