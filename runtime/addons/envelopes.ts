// A method's messages as text, with no network.
import type { SoapCallOptions, SoapPlugin } from "../api.ts";
import { METHOD_INSIDE, type MethodInside } from "../client.ts";

function insideOf(method: object): MethodInside {
  const inside = (method as Record<symbol, MethodInside> | undefined)?.[METHOD_INSIDE];
  if (!inside) throw new TypeError("Expected a method of a generated client, such as client.GetOrder");
  return inside;
}

/** The envelope that a call would send, after the client's plugins. No interceptor runs, and nothing is sent. */
export function toXml<Input, Headers>(
  method: (input: Input, options?: SoapCallOptions<Headers>) => Promise<unknown>,
  // This is `NoInfer<Input>`, which TypeScript 5.0 lacks.
  input: [Input][Input extends unknown ? 0 : never],
  options?: SoapCallOptions<Headers>,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const { parts, call } = insideOf(method);
    const capture: SoapPlugin = {
      order: Infinity,
      send(request): Promise<Response> {
        resolve(request.envelope());
        // This ends the call. It is no `Error`, so no plugin takes it for a failure to try again.
        return Promise.reject(capture);
      },
    };
    // A WSDL often has only a placeholder for its address.
    const hasAddress = /^https?:\/\//i.test(parts.port.address ?? "");
    const endpoint = parts.options.endpoint ?? (hasAddress ? undefined : "http://localhost/");
    const plugins = [...parts.options.plugins ?? [], capture];
    call({ ...parts, options: { ...parts.options, endpoint, plugins } }, input, options as SoapCallOptions).catch(
      reject,
    );
  });
}

/** The result in a saved reply, as the call would have given it. A Fault is thrown. No plugin sees the reply. */
export async function fromXml<Output>(
  method: (input: never) => Promise<Output>,
  reply: string | Uint8Array,
): Promise<Output> {
  const { parts, read } = insideOf(method);
  // Text is past its charset, whatever it declares.
  const options = typeof reply === "string" ? { ...parts.options, charset: "utf-8" } : parts.options;
  const { value } = await read({ ...parts, options }, new Response(reply as string), null).next();
  return value.body as Output;
}
