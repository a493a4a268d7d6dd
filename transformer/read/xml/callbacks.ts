// Reads the elements that name callback methods and listener classes.
import { LIFECYCLE_EVENTS } from "../../model/annotations.js";
import type { CallbackDeclaration, ListenerUse } from "../../model/declarations.js";
import { diagnostic } from "../../model/diagnostics.js";
import type { Location } from "../../model/location.js";
import type { FindClass } from "./class-names.js";
import type { ElementReader } from "./element-reader.js";
import { xmlName } from "./vocabulary.js";

export interface Listeners {
  readonly at: Location;
  /** Their callbacks are only those that the element names. */
  readonly uses: readonly ListenerUse[];
}

/** `<pre-persist>` and its like, in an element that maps a class or names a listener. */
export function readCallbacks(reader: ElementReader): CallbackDeclaration[] {
  return LIFECYCLE_EVENTS.flatMap((event) => {
    const method = reader.child(xmlName(event), (child) => child.attribute("method-name", true));
    return method ? { event, method: method.value, at: method.at } : [];
  });
}

/** The `<entity-listeners>` of an element. An empty one says that there is none. */
export function readListeners(reader: ElementReader, findClass: FindClass): Listeners | undefined {
  return reader.child("entity-listeners", (list) => ({
    at: list.element.at,
    uses: list.children("entity-listener", (child) => readListener(child, findClass)).flat(),
  }));
}

function readListener(reader: ElementReader, findClass: FindClass): ListenerUse[] {
  const name = reader.attribute("class", true);
  const callbacks = readCallbacks(reader);
  if (!name) return [];
  const match = findClass(name);
  if (match.found) return [{ ...match.found, at: name.at, callbacks }];
  const { problem } = match.explain();
  // A file that is shared with Java names listeners that only Java has, such as Spring's for auditing.
  const skipped = `${problem.message} Until then this listener is skipped.`;
  reader.findings.warnings.push(diagnostic("skipped-xml", name.at, skipped, ...problem.related));
  return [];
}
