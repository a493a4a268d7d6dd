// What more than one dialect refuses in the same words.
import type { Column, Sequence } from "../tables/model.js";
import { tableLabel } from "../tables/names.js";

export function refusesArray({ array }: Column, label: string): string | undefined {
  return array && `${label} has no arrays. Use @ElementCollection, or @Column({ type: "json" }).`;
}

export function refusesSecondPrecision({ secondPrecision = 0 }: Column, label: string): string | undefined {
  return secondPrecision > 6 ? `${label} allows a secondPrecision of at most 6. Make it smaller.` : undefined;
}

export function refusesSequenceOptions(sequence: Sequence, label: string): string | undefined {
  if (!sequence.options) return undefined;
  return `In ${label} a table stands in for the sequence ${tableLabel(sequence)}, and cannot take its options. Remove them.`;
}
