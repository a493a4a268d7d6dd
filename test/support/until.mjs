import { setTimeout } from "node:timers/promises";

/** Far more than a slow machine needs. It only keeps a failing test from hanging. */
const LIMIT = 180_000;

/** Waits until a function returns something. It looks less and less often, to leave the cores to what is awaited. */
export async function until(condition, describe = () => "") {
  for (let waited = 0, pause = 5; waited < LIMIT; waited += pause, pause = Math.min(pause * 2, 200)) {
    const result = await condition();
    if (result) return result;
    await setTimeout(pause);
  }
  throw new Error(`Waited in vain for ${condition}\n${describe()}`);
}
