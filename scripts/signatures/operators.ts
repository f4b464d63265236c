import type { Analyzer } from "./analyzer";
import { agreed, PROBES, REFUSED, UNKNOWN, valueOf, wordFor } from "./probes";

const OPERATORS: Readonly<Record<string, (left: string, right: string) => string>> = {
  ...Object.fromEntries(["+", "-", "*", "/", "%", "=", "<"].map((sign) => [sign, binary(sign)])),
  in: (left, right) => `SELECT ${valueOf(left)} IN (${valueOf(right)})`,
  wider: (left, right) => `SELECT coalesce(${valueOf(left)}, ${valueOf(right)})`,
  greatest: (left, right) => `SELECT greatest(${valueOf(left)}, ${valueOf(right)})`,
  cast: (left, right) => `SELECT CAST(${valueOf(left)} AS ${right})`,
};

function binary(sign: string): (left: string, right: string) => string {
  return (left, right) => `SELECT ${valueOf(left)} ${sign} ${valueOf(right)}`;
}

export const KINDS = [...new Set(PROBES.map(([kind]) => kind))];

/** For each operator and kind on its left, a word for each kind on its right: the result's kind, or that it is refused. */
export async function operatorTables(analyzers: readonly Analyzer[]): Promise<Record<string, Record<string, string>>> {
  const typeOf = (kind: string): string => PROBES.find(([each]) => each === kind)?.[1] ?? kind;
  const cell = async (sql: string): Promise<string> => {
    const verdicts = await Promise.all(analyzers.map((analyzer) => analyzer.ask("analyze", sql)));
    return agreed(
      verdicts.map(({ type, error }) =>
        type ? wordFor(type) : error?.startsWith("DATATYPE_MISMATCH") ? REFUSED : UNKNOWN,
      ),
    );
  };
  const tables: Record<string, Record<string, string>> = {};
  for (const [operator, query] of Object.entries(OPERATORS)) {
    const rows = KINDS.map(async (left) => {
      const cells = await Promise.all(KINDS.map((right) => cell(query(typeOf(left), typeOf(right)))));
      return [left, cells.join(" ")] as const;
    });
    tables[operator] = Object.fromEntries(await Promise.all(rows));
  }
  return tables;
}
