// Lifecycle callbacks and listeners, as methods that are left to port.
import type { LifecycleEvent } from "../../../runtime/mapping.js";
import { LIFECYCLE_EVENTS } from "../../../transformer/model/annotations.js";
import { type DraftClass, type DraftMethod, decorate, named } from "../../draft.js";
import { EVERY_USE, guard } from "../../gaps.js";
import { type Mark, markIn, marksOf } from "../marks.js";
import { plainName, typeOfClass } from "../scope.js";
import type { JavaClass } from "../syntax.js";
import { hasRole, type Port, ROLES } from "./port.js";

/** Its work is that of `@CreatedDate` and the like, which are ported where they stand. */
const SPRING_AUDITING = "AuditingEntityListener";

/** A method whose body is empty has nothing to port. */
export function callbacksOf(port: Port, declaration: JavaClass): DraftMethod[] {
  const scope = port.scopeOf(declaration);
  return declaration.methods.flatMap(({ name, doc, origin, text, body, annotations, modifiers }) => {
    const marks = marksOf(annotations, scope);
    const events: LifecycleEvent[] = LIFECYCLE_EVENTS.filter((event) => markIn(marks, `jpa.${event}`));
    if (events.length === 0 || /^\{\s*\}$/.test(body)) return [];
    const gap = {
      kind: "code",
      message: `Port the callback ${declaration.name}.${name}.`,
      origin,
      source: text,
    } as const;
    return { name, doc, events, body: gap, ...(!modifiers.includes("private") && { overrides: true as const }) };
  });
}

export function portListeners(port: Port, mark: Mark, owner: DraftClass): void {
  for (const type of mark.types("value")) {
    const { declaration } = type;
    if (!declaration) {
      const gap = mark.gap("code", `Port the listener ${plainName(type)}, which is not in the sources.`);
      if (plainName(type) !== SPRING_AUDITING) guard(owner, "notifyListener", EVERY_USE, gap);
      continue;
    }
    const layers = port.scopeOf(declaration).lineage(typeOfClass(declaration)).toReversed();
    const inherited = layers.flatMap((layer) => (layer.declaration ? callbacksOf(port, layer.declaration) : []));
    const methods = [...new Map(inherited.map((method) => [method.name, method])).values()];
    if (methods.length === 0) continue;
    const listener = port.draftOf(declaration, "listener", (draft) => {
      for (const method of methods) {
        const written = declaration.methods.find(({ name }) => name === method.name)?.parameters[0]?.type;
        const taken = written && port.scopeOf(declaration).type(written).declaration;
        const entity = hasRole(port, taken, ...ROLES)
          ? named(port.draftOf(taken, "class"))
          : { kind: "unknown" as const };
        draft.methods.push({ ...method, parameter: { name: "entity", type: entity } });
      }
    });
    const listeners = decorate(owner, "EntityListeners", { value: [] }).value as DraftClass[];
    if (!listeners.includes(listener)) listeners.push(listener);
  }
}
