import { entityOf } from "../model/build.js";
import type { Instance, Model } from "../model/model.js";
import { refuseView } from "./read-only.js";
import { removeAll } from "./removal/remove.js";
import { saveAll } from "./save.js";
import type { Scope } from "./scope.js";

/** Writes one entity or an array of them, all or nothing, and gives it back. */
export async function write<Given>(
  scope: Scope,
  model: Model,
  operation: "insert" | "update" | "remove",
  given: Given,
): Promise<Given> {
  const subjects = Array.from(Array.isArray(given) ? given : [given], (instance: unknown) => ({
    entity: entityOf(model, instance),
    instance: instance as Instance,
  }));
  for (const { entity } of subjects) refuseView(entity);
  if (subjects.length > 0)
    await scope.write((inner) =>
      operation === "remove" ? removeAll(inner, subjects) : saveAll(inner, model, subjects, operation),
    );
  return given;
}
