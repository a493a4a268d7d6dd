// Refuses the writes that `@Immutable` rules out.
import { fail } from "../errors.js";
import type { Entity } from "../model/model.js";

export function refuseView({ mapping, label }: Entity): void {
  if (mapping.table?.view) fail(`${label} is mapped to a view, so it cannot be written.`);
}

export function refuseImmutable({ mapping, label }: Entity, changed: string): void {
  if (mapping.immutable) fail(`${label} is immutable, so ${changed} cannot be updated.`);
}
