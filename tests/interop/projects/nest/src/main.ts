import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { OrdersService } from "./orders.service";

@Module({ providers: [OrdersService] })
class AppModule {}

async function bootstrap() {
  const app = await NestFactory.createApplicationContext(AppModule, { logger: false });
  console.log(await app.get(OrdersService).report());
}
void bootstrap();
