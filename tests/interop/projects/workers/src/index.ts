import { report } from "./calls";

export default {
  async fetch(_request, env): Promise<Response> {
    return new Response(await report(env.ENDPOINT));
  },
} satisfies ExportedHandler<Env>;
