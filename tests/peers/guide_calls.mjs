// The four calls of the reference service, for any runtime.
export async function guideCalls(createClient, endpoint) {
  const client = createClient({ endpoint, strict: true, timeoutMs: 60_000 });
  return [
    await client.DoInOnly({ messageString: "hello" }) ?? "nothing",
    await client.TwoWayOneParameterEcho({ echoString: "<é & 😀>" }),
    await client.NoParameters(),
    await client.MultipleParametersAddItem({ itemId: 7, itemName: "salt", price: 0.5, description: "fine" }),
  ];
}

export const GUIDE_RESULTS = ["nothing", { echoString: "<é & 😀>" }, {}, { itemId: 7, successfulAdd: true }];

/** The envelope of a signed call, which goes nowhere. */
export async function signedEnvelope({ createClient, sign, addressing }, keys) {
  let envelope;
  const fetch = (_, { body }) => (envelope = body, new Response(null, { status: 202 }));
  await createClient({ fetch, plugins: [sign(keys), addressing()] }).DoInOnly({ messageString: "signed é" });
  return envelope;
}
