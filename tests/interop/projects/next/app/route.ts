import { type NextRequest, NextResponse } from "next/server";
import process from "node:process";
import { createClient } from "@/src/soap/mod";

export async function GET(request: NextRequest) {
  const client = createClient({ endpoint: process.env.ENDPOINT });
  const order = await client.GetOrder({ id: request.nextUrl.searchParams.get("id") ?? "" });
  return NextResponse.json(await client.SaveOrder({ ...order, scan: "AQID" }));
}
