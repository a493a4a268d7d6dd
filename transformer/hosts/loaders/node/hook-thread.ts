// What Node 20 loads into its thread for hooks.
import { type Hooks, hooksOf } from "./esm.js";
import { NodeSources, type Settings } from "./sources.js";

let hooks: Hooks;

export function initialize(settings: Settings): void {
  hooks = hooksOf(new NodeSources(settings));
}

export const resolve: Hooks["resolve"] = (...args) => hooks.resolve(...args);
export const load: Hooks["load"] = (...args) => hooks.load(...args);
