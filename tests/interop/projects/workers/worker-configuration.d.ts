/// <reference types="@cloudflare/workers-types" />
interface Env {
  ENDPOINT: string;
}
