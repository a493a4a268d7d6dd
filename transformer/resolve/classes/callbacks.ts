// The order in which an entity's callbacks and listeners run.

import type { CallbackMapping, EntityMapping, LifecycleEvent } from "../../../runtime/mapping.js";
import { LIFECYCLE_EVENTS } from "../../model/annotations.js";
import type { CallbackDeclaration } from "../../model/declarations.js";
import type { Entity } from "../model.js";
import { defined } from "../steps.js";
import { soundHelper } from "./helpers.js";
import { mappedClasses } from "./hierarchy.js";

/** Default listeners come first, then named listeners, then the entity's own methods. Within each, bases come first. */
export function callbacksOf(entity: Entity): EntityMapping["callbacks"] {
  const classes = mappedClasses(entity);
  const excluding = classes.findLastIndex(({ annotations }) => annotations.ExcludeSuperclassListeners);
  const withDefaults = !classes.some(({ annotations }) => annotations.ExcludeDefaultListeners);
  const listeners = [
    ...((withDefaults && entity.declaration.defaultListeners) || []),
    ...classes.slice(Math.max(excluding, 0)).flatMap((layer) => layer.listeners ?? []),
  ].filter((listener) => soundHelper(entity, listener));
  const calls: (CallbackDeclaration & { listener?: string })[] = [
    ...listeners.flatMap(({ name, callbacks }) => callbacks.map((callback) => ({ ...callback, listener: name }))),
    ...classes.flatMap(({ callbacks }) => callbacks ?? []),
  ];
  if (calls.length === 0) return undefined;

  // A method is called by name, so one that is declared again runs once, where the override stands.
  const last = calls.filter((call) => call === calls.findLast((other) => isSameCall(call, other)));
  const events = LIFECYCLE_EVENTS.filter((event) => last.some((call) => call.event === event));
  const at = (event: LifecycleEvent): CallbackMapping[] =>
    last.filter((call) => call.event === event).map(({ listener, method }) => defined({ listener, method }));
  return Object.fromEntries(events.map((event) => [event, at(event)]));
}

function isSameCall<Call extends CallbackMapping & CallbackDeclaration>(a: Call, b: Call): boolean {
  return a.event === b.event && a.listener === b.listener && a.method === b.method;
}
