/** The chunks of an HTTP body. An abort, or leaving the loop, cancels the download. */
export async function* chunksOf(
  body: ReadableStream<Uint8Array> | null,
  signal?: AbortSignal | null,
): AsyncGenerator<Uint8Array, void> {
  const source = body?.getReader();
  const cancel = (): unknown => source?.cancel().catch(() => {});
  signal?.addEventListener("abort", cancel);
  try {
    while (true) {
      signal?.throwIfAborted();
      const chunk = await source?.read();
      signal?.throwIfAborted();
      if (!chunk?.value) return;
      yield chunk.value;
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    cancel();
  }
}
