/** The types that Spark is asked about, by the name of their kind. A second one of a kind shows what depends on its parts. */
export const PROBES: readonly (readonly [kind: string, type: string])[] = [
  ...["void", "boolean", "tinyint", "smallint", "int", "bigint", "float", "double"].map(same),
  ["decimal", "decimal(9,2)"],
  ...["string", "binary", "date", "timestamp", "timestamp_ntz"].map(same),
  ["year-month", "interval year to month"],
  ["day-time", "interval day to second"],
  ["array", "array<int>"],
  ["array", "array<string>"],
  ["map", "map<string,int>"],
  ["struct", "struct<a:int>"],
];

function same(type: string): readonly [string, string] {
  return [type, type];
}

export function valueOf(type: string): string {
  return type === "void" ? "NULL" : `CAST(NULL AS ${type})`;
}

export const REFUSED = "-";
export const UNKNOWN = "?";

/** What all of the answers say; there must be one at least. */
export function agreed(answers: readonly string[]): string {
  return answers.length > 0 && answers.every((answer) => answer === answers[0]) ? (answers[0] ?? UNKNOWN) : UNKNOWN;
}

/** A type as one word. The size of a decimal is worked out by code, from that of the operands. */
export function wordFor(type: string): string {
  const word = PROBES.find(([, probe]) => probe === type)?.[0] ?? type;
  if (word.startsWith("decimal")) return "decimal";
  return /^(array|map|struct)$/.test(word) || /[ <]/.test(word) ? UNKNOWN : word;
}
