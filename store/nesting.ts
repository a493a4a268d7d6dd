// Notices a store that is used from within its own `transaction` or write. Its statements would run outside that transaction,
// and where there is only one connection they would wait for ever.
import { fail } from "./errors.js";

interface Call {
  /** Absent once the function has ended, as what it started may live on. */
  store: object | undefined;
  /** What to tell whoever uses the store. */
  readonly refusal: string;
  readonly outer: Call | undefined;
}

interface Calls {
  getStore(): Call | undefined;
  run<Result>(call: Call, work: () => Result): Result;
  disable(): void;
}

interface Host {
  readonly process?: { getBuiltinModule?(name: "node:async_hooks"): { AsyncLocalStorage: new () => Calls } };
}

const IN_TRANSACTION =
  "a store was used inside its own transaction(). Use the store that the innermost callback was given.";

let calls: Calls | undefined;
let running = 0;

/** Runs a function in which a store is not to be used. A host without async contexts, such as a browser, cannot tell. */
export async function barring<Result>(
  store: object,
  work: () => Promise<Result>,
  refusal = IN_TRANSACTION,
): Promise<Result> {
  // An import would keep the store from being bundled for such a host.
  const hooks = (globalThis as Host).process?.getBuiltinModule?.("node:async_hooks");
  if (!hooks) return work();
  calls ??= new hooks.AsyncLocalStorage();
  const call: Call = { store, refusal, outer: calls.getStore() };
  running++;
  try {
    return await calls.run(call, work);
  } finally {
    call.store = undefined;
    // Before Node 24, tracking contexts slows every promise of the process.
    if (--running === 0) calls.disable();
  }
}

export function refuseBarred(store: object): void {
  for (let call = calls?.getStore(); call; call = call.outer) if (call.store === store) fail(call.refusal);
}
