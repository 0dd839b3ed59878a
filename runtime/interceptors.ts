// The types of interceptors. Their names hold a `$`, since they stand beside a schema's own in generated code.
import type { SoapCallOptions, SoapContext, SoapMethod, SoapReply } from "./api.ts";

/** For each operation of a client, what its interceptors get and give. */
export type $Operations<Client> = {
  [Name in keyof Client]: Client[Name] extends SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults>
    ? {
      call: { operation: Name; input: Input; options: SoapCallOptions<In>; stream: boolean };
      reply: SoapReply<Output, Out>;
      served: {
        operation: Name;
        input: [Input] extends [void] ? void : Exclude<Input, void>;
        context: SoapContext<In, Out>;
      };
      result: Output;
    }
    : never;
};

/** One member of `$Operations`, for some of a client's operations or for all. */
export type $Each<Client, Member extends string, Name = keyof Client> = Name extends keyof Client
  ? $Operations<Client>[Name] extends Record<Member, infer Value> ? Value : never
  : never;

/**
 * Wraps a client's calls. `call` is a union, told apart by `operation`. `next` takes it or a changed copy, and may be
 * called again. To answer without calling, return `{ body }`. Where `call.stream` is true, return what `next` gave.
 */
export type $ClientInterceptor<Client> = (
  call: $Each<Client, "call">,
  next: <Call extends $Each<Client, "call">>(
    call: Call,
  ) => Promise<$Each<Client, "reply", Call extends { operation: infer Name } ? Name : never>>,
) => { body: $Each<Client, "result"> } | Promise<{ body: $Each<Client, "result"> }>;

/** Wraps a handler's methods. `call` is a union, told apart by `operation`, and `next` gives the method's result. */
export type $HandlerInterceptor<Client> = (
  call: $Each<Client, "served">,
  next: <Call extends $Each<Client, "served">>(
    call: Call,
  ) => Promise<$Each<Client, "result", Call extends { operation: infer Name } ? Name : never>>,
) => $Each<Client, "result"> | Promise<$Each<Client, "result">>;
