import assert from "node:assert/strict";
import { LightController } from "../../../runtime/http/light_controller.ts";

Deno.test("an abort reaches each listener once, but not one that was removed", () => {
  const controller = new LightController();
  const heard = [];
  const removed = () => heard.push("removed");
  controller.signal.addEventListener("abort", () => heard.push(controller.signal.reason));
  controller.signal.addEventListener("abort", removed);
  controller.signal.removeEventListener("abort", removed);
  controller.abort("first");
  controller.abort("second");
  assert.deepEqual([heard, controller.signal.aborted], [["first"], true]);
});

Deno.test("the platform's signal follows the controller, whether it is made before the abort or after", () => {
  const [early, late] = [new LightController(), new LightController()];
  const signal = early.toSignal();
  assert.equal(signal.aborted, false);
  for (const controller of [early, late]) controller.abort("why");
  assert.deepEqual([signal.reason, late.toSignal().reason], ["why", "why"]);
});
