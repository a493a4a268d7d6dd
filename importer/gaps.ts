// The ways in which the output refuses to act as if something that it lacks were not there.
import type { LifecycleEvent } from "../runtime/mapping.js";
import { type Draft, type DraftClass, type DraftProperty, decorate, type Gap } from "./draft.js";

export const SAVES: readonly LifecycleEvent[] = ["PrePersist", "PreUpdate"];
export const WRITES: readonly LifecycleEvent[] = [...SAVES, "PreRemove"];
export const EVERY_USE: readonly LifecycleEvent[] = ["PostLoad", ...WRITES];

/** No table has such a column, so that the database refuses each query, and names the reason. */
const FAILING_CONDITION = "a_filter_is_not_ported_yet = 1";

/** Gives a class a callback that throws at these events. */
export function guard(owner: DraftClass, name: string, events: readonly LifecycleEvent[], gap: Gap): void {
  owner.methods.push({ name, events, body: gap });
}

/** For something that hides rows. A callback is not enough, since a count loads none. */
export function guardRows(owner: DraftClass, name: string, gap: Gap): void {
  const restriction = decorate(owner, "SQLRestriction");
  const known = restriction.value as string | undefined;
  if (!known?.endsWith(FAILING_CONDITION))
    restriction.value = known ? `(${known}) and ${FAILING_CONDITION}` : FAILING_CONDITION;
  const message = `${gap.message} Every use fails until you remove this method and the condition in @SQLRestriction.`;
  guard(owner, name, EVERY_USE, { ...gap, message });
}

/** Takes a property out of the mapping. */
export function unport(property: DraftProperty, reason: string): void {
  const { name, origin, source } = property;
  property.unported = true;
  property.decorators = [];
  property.gaps.push({ kind: "mapping", message: `"${name}" is not mapped. ${reason}`, origin, source });
}

export function gapsOf({ gaps, properties, methods }: DraftClass): Gap[] {
  const bodies = methods.flatMap(({ body }) => (typeof body === "string" ? [] : body));
  // A converter's two methods share one.
  return [...new Set([...gaps, ...properties.flatMap((property) => property.gaps), ...bodies])];
}

/** Each once, by place. A member that several classes inherit in Java may be declared by each of them here. */
export function everyGap({ classes, gaps }: Draft): Gap[] {
  const all = [...gaps, ...classes.flatMap(gapsOf)];
  const distinct = new Map(all.map((gap) => [JSON.stringify([gap.origin, gap.message]), gap]));
  return [...distinct.values()].sort(({ origin: a }, { origin: b }) =>
    a.name === b.name ? (a.line ?? 0) - (b.line ?? 0) : a.name < b.name ? -1 : 1,
  );
}

/** Whether a mapping is lost in a class, in its bases or in what it embeds. */
export function losesMapping(owner: DraftClass, seen = new Set<DraftClass>()): boolean {
  if (seen.has(owner)) return false;
  seen.add(owner);
  const embedded = owner.properties.flatMap(({ type }) => {
    const item = "element" in type ? type.element : type;
    return item.kind === "named" && !item.target.isEntity && !item.target.unmapped ? item.target : [];
  });
  return (
    gapsOf(owner).some(({ kind }) => kind === "mapping") ||
    [...(owner.base ? [owner.base] : []), ...embedded].some((part) => losesMapping(part, seen))
  );
}
