// The calls of tests/support/network_faults.ts, as each platform runs them.

/** How an outcome looks on every platform. */
function describe(error) {
  const shown = [error, error?.cause].flatMap((each) => Object.getOwnPropertyNames(each ?? {}).map((key) => each[key]));
  const leak = shown.join().includes("hunter2") ? " that shows the key" : "";
  return (error instanceof Error ? error.name : error) + leak;
}

async function run({ createClient, retry }, origin, { path, endpoint, retries, timeoutMs, abort, stream }) {
  const plugins = retries ? [retry({ delayMs: 1, ...retries })] : [];
  const client = createClient({ endpoint: `${endpoint ?? origin + path}?key=hunter2`, plugins, timeoutMs });
  // So that the call goes over a connection that has been used.
  await createClient({ endpoint: `${origin}warm` }).ListOrders();
  const controller = new AbortController();
  const options = { signal: controller.signal };
  const aborted = abort && fetch(`${origin}reached/${path}`).then((response) => response.text())
    .then(() => controller.abort("the caller's reason"));
  let records = 0;
  try {
    if (!stream) return `${(await client.ListOrders({}, options)).orders.order.length} orders`;
    for await (const _ of client.ListOrders.stream({}, ["orders", "order"], options)) records++;
    return `${records} orders`;
  } catch (error) {
    return (records ? `${records} order, then ` : "") + describe(error);
  } finally {
    await aborted;
  }
}

/** The outcome of each case, in order. */
export async function outcomesOf(stub, origin, cases) {
  const outcomes = [];
  for (const each of cases) outcomes.push(await run(stub, origin, each));
  return outcomes;
}
