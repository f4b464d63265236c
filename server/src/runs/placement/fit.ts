/** Lays the operators of one physical plan over one lineage. */
import { focusOf } from "../../places/site";
import { loopsOf } from "../../places/timing";
import type { Query } from "../log/application";
import type { Operator } from "../log/operators";
import { sum } from "../summary";
import { align } from "./alignment";
import type { Expected, Lineage } from "./expected";
import { LIKELY, likeness, POSSIBLE, SAME, UNLIKE } from "./likeness";

export interface Fit {
  /** For each operator, all that it may be. It has a place only if they are in one. */
  readonly options: readonly (readonly Expected[])[];
  readonly score: number;
  /** How many operators agree by a name or by keys, and how many on either side have no counterpart. */
  readonly agreed: number;
  readonly unexplained: number;
  readonly lacking: number;
  /** It writes the very table or path that the code names. */
  readonly sameTarget: boolean;
}

/** Spark and its connectors make these without being asked. */
const MAY_BE_IMPLIED = new Set<Operator["kind"]>(["cache", "limit", "repartition", "udf", "map", "write", "sort"]);

export function placeOf({ site }: Expected): string {
  const { document, start } = focusOf(site);
  return `${start} ${document.path}`;
}

function shareOf(found: readonly string[], isExpected: (name: string) => boolean): number {
  return found.filter(isExpected).length / Math.max(1, found.length);
}

/** The optimizer moves operators, and a loop repeats them: such ones are told by their names and keys alone. */
function outOfOrder(
  operator: Operator,
  operators: readonly Operator[],
  { operators: expected, looped }: Lineage,
): Expected[] {
  const best = Math.max(POSSIBLE, ...expected.map((each) => likeness(each, operator)));
  const options = expected.filter((each) => likeness(each, operator) === best);
  const rivals = operators.filter((other) => !other.aside && options.some((each) => likeness(each, other) >= best));
  const repeats = looped || options.every(({ step }) => loopsOf(step.timing).length > 0);
  const isEnough = best >= LIKELY && (operator.aside === true || rivals.length <= options.length);
  return repeats || isEnough ? [...new Set(options)] : [];
}

/** Undefined if the two write to different places. */
export function fit({ operators, filtered }: Query, lineage: Lineage): Fit | undefined {
  const expected = lineage.operators;
  const likenessAt = (row: number, column: number): number => {
    const [operator, other] = [operators[row], expected[column]];
    return operator && other ? likeness(other, operator) : UNLIKE;
  };
  const writes = operators.at(-1)?.kind === "write" && expected.at(-1)?.kind === "write";
  const target = writes ? likenessAt(operators.length - 1, expected.length - 1) : POSSIBLE;
  if (target === UNLIKE) return undefined;

  const pairings = align(operators.length, expected.length, likenessAt);
  const used = new Set(pairings.flatMap(({ columns }) => columns.map((column) => expected[column])));
  const matches = operators.map((operator, row) => {
    const { columns = [], certain = false } = pairings[row] ?? {};
    const options = certain
      ? columns.flatMap((column) => expected[column] ?? [])
      : outOfOrder(operator, operators, lineage);
    for (const each of options) used.add(each);
    const weight = Math.max(UNLIKE, ...options.map((each) => likeness(each, operator)));
    // A merge adds a read of its table, joins and aggregates.
    const isImplied = operators.at(-1)?.merges === true || operator.aside === true || MAY_BE_IMPLIED.has(operator.kind);
    const names = (operator.functions ?? []).map((name) => name.replace(/^(partial|merge|finalmerge)_/, ""));
    const functions = shareOf(names, (name) => options.some((each) => each.functions?.includes(name)));
    return { options, weight, functions, unexplained: weight === UNLIKE && !isImplied };
  });
  const unused = [...new Set(expected)].filter((each) => !used.has(each) && !lineage.doubtful.has(each));
  const lacking = unused.filter((each) => !each.optional).length;
  const unexplained = matches.filter((match) => match.unexplained).length;
  // Details only break ties: the optimizer adds, drops and renames them.
  const details = sum(matches, (match) => match.functions) + shareOf(filtered, (name) => lineage.filtered.has(name));
  return {
    options: matches.map((match) => match.options),
    score: sum(matches, (match) => match.weight) - unexplained - 2 * lacking + (details - unused.length) / 10,
    agreed: matches.filter((match) => match.weight >= LIKELY).length,
    unexplained,
    lacking,
    sameTarget: target === SAME,
  };
}
