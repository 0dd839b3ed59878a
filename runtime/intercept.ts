// Runs the interceptors of a client or a handler, whatever its service. Their types for users are in interceptors.ts.
import type { SoapCallOptions } from "./api.ts";

/** A client's call as an interceptor gets it. */
export interface InterceptedCall {
  operation: string;
  input: unknown;
  options: SoapCallOptions;
  stream: boolean;
}

/**
 * The option of a client or a handler. Generated code gives the interceptors their types.
 * @ignore
 */
export interface WithInterceptors {
  interceptors?: readonly unknown[] | undefined;
}

type AnyInterceptor<Call, Result> = (call: Call, next: (call: Call) => Promise<Result>) => Result | Promise<Result>;

/** Runs a call through the interceptors, the first outermost, and then through `last`. */
export function intercepted<Call extends { operation: string }, Result>(
  { interceptors }: WithInterceptors,
  call: Call,
  last: (call: Call) => Promise<Result>,
): Promise<Result> {
  const { operation } = call;
  const steps = [...interceptors ?? [], last];
  const runFrom = (index: number) => async (changed: Call): Promise<Result> => {
    if (changed?.operation !== operation) throw new TypeError("An interceptor must keep the call's operation");
    const interceptor = steps[index] as AnyInterceptor<Call, Result>;
    return await interceptor(changed, runFrom(index + 1));
  };
  return runFrom(0)(call);
}
