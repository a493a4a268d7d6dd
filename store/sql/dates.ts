export function dateText(date: Date, _: "timestamp"): string {
  return date.toISOString().slice(0, 23).replace("T", " ");
}
