// A NestJS application with its default body parsers. It mounts a handler and a gateway, as middleware and in a controller.
import { All, Controller, Module, Req, Res } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { createGateway } from "./soap/gateway";
import { createClient, createHandler } from "./soap/mod";
import { createListener } from "./soap/node";

const soap = createListener(createHandler({
  GetOrder: ({ id }, { request }) => ({ id, customer: request.url, total: "1" }),
}));
const json = createListener(
  createGateway(createClient({ endpoint: process.env.ENDPOINT }), { operations: ["GetOrder"] }),
);

@Controller("shop")
class ShopController {
  @All("soap")
  soap(@Req() request: object, @Res() response: object) {
    return soap(request, response);
  }

  @All("json/:operation")
  json(@Req() request: object, @Res() response: object) {
    return json(request, response);
  }
}

@Module({ controllers: [ShopController] })
class AppModule {}

async function bootstrap() {
  const app = await NestFactory.create(AppModule, { logger: false, rawBody: process.argv[2] === "raw" });
  app.use("/mounted/soap", soap);
  await app.listen(0, "127.0.0.1");
  console.log(`at ${await app.getUrl()}/`);
}
void bootstrap();
