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

/** The client for some plugins. With `mtom()` among them, each method has a further signature. */
export type $ClientWith<Client, Plugins extends readonly SoapPlugin[]> =
  [Extract<Plugins[number], { xop: true }>] extends [never] ? Client
    : {
      [Name in keyof Client]: Client[Name] extends
        SoapMethod<infer Input, infer Output, infer In, infer Out, infer _Faults> ? {
          (input: $WithBlobs<Input>, options?: $BlobOptions<In>): Promise<Output>;
          withResponse(input: $WithBlobs<Input>, options?: $BlobOptions<In>): Promise<SoapReply<Output, Out>>;
        } & Client[Name]
        : Client[Name];
    };
