import { Test } from "@nestjs/testing";
import process from "node:process";
import { OrdersService } from "./orders.service";

it("calls the shop", async () => {
  const module = await Test.createTestingModule({ providers: [OrdersService] }).compile();
  expect(await module.get(OrdersService).report()).toBe(process.env.REPORT);
});
