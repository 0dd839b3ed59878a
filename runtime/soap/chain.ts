// The chain of steps that a message passes on its way out, and its answer on the way back.

/** The rest of the chain. */
export type Next<Request, Reply> = (request: Request) => Promise<Reply>;

/** Handles a request, usually by calling `next`, and gives its reply. */
export type Step<Request, Reply> = (request: Request, next: Next<Request, Reply>) => Promise<Reply>;

/** A step with its place in the chain: a number from phases.ts, or a plugin's own `order`. */
export interface PlacedStep<Request, Reply> {
  readonly phase: number;
  readonly run: Step<Request, Reply>;
}

/** Sorts steps, and joins them around `last`. The lowest phase is the outermost, and equal ones run as listed. */
export function chainOf<Request, Reply>(
  steps: Array<PlacedStep<Request, Reply>>,
  last: Next<Request, Reply>,
): Next<Request, Reply> {
  return steps.sort((a, b) => a.phase - b.phase).reduceRight<Next<Request, Reply>>(
    (next, { run }) => (request) => run(request, next),
    last,
  );
}
