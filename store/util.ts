export { checkOptions, isRecord } from "./arguments.js";
export { cached, memoised } from "./cache.js";
export { append, groupBy, sameBag } from "./groups.js";
