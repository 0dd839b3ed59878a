// The types of a client that has `mtom()`, whose calls take a Blob wherever they take bytes. Their names hold a `$`,
// since they stand beside a schema's own in bundle.d.ts.
import type { SoapAttachment, SoapCallOptions, SoapMethod, SoapPlugin, SoapReply } from "./api.ts";

/** A value in which bytes may be a Blob. */
export type $WithBlobs<Value> = Value extends Uint8Array ? Value | InstanceType<typeof Blob>
  : Value extends Date | string | number | bigint | boolean | null | undefined | void ? Value
  : { [Key in keyof Value]: $WithBlobs<Value[Key]> };

/** The options of a call whose attachments may be Blobs. */
export type $BlobOptions<Declared> = Omit<SoapCallOptions<Declared>, "attachments"> & {
  attachments?: Array<$WithBlobs<SoapAttachment>> | undefined;
};

/**
 * The further signatures of a method that takes Blobs. They are declared as methods, whose parameters are compared in
 * both directions, so that any client or test double still fits where such a client is declared.
 */
export interface $BlobCalls<Input, Output, In, Out> {
  /** The method itself. */
  call(input: $WithBlobs<Input>, options?: $BlobOptions<In>): Promise<Output>;
  /** The same with the rest of the reply. */
  withResponse(input: $WithBlobs<Input>, options?: $BlobOptions<In>): Promise<SoapReply<Output, Out>>;
}

/** `true` for the type of `mtom()`. Its mark is optional, so that any plugin still fits where that type is declared. */
export type $TakesBlobs<Plugin> = Plugin extends unknown ? "$takesBlobs" extends keyof Plugin ? true : never : never;

/** A client that has `mtom()`. Each method has a further signature. */
export type $BlobClient<Client> = {
  [Name in keyof Client]: Client[Name] extends SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults>
    ? $BlobCalls<Input, Output, In, Out>["call"] & Omit<$BlobCalls<Input, Output, In, Out>, "call"> & Client[Name]
    : Client[Name];
};

/** The client for some plugins. Only folders that an earlier release generated with `--runtime` import this type. */
export type $ClientWith<Client, Plugins extends readonly SoapPlugin[]> = [$TakesBlobs<Plugins[number]>] extends [never]
  ? Client
  : $BlobClient<Client>;
