import { Injectable } from "@nestjs/common";
import process from "node:process";
import { report } from "./calls";

@Injectable()
export class OrdersService {
  report(): Promise<string> {
    return report(process.env.ENDPOINT!);
  }
}
