/** Learns what a function takes and gives, by changing one argument at a time in the calls of its own examples. */
import { parseSqlScript } from "../../server/src/frontends/sql/parse";
import type { Expression, FunctionCall } from "../../server/src/frontends/sql/tree";
import type { Span } from "../../server/src/source/document";
import type { Analyzer, Verdict } from "./analyzer";
import { KINDS } from "./operators";
import { agreed, PROBES, UNKNOWN, valueOf } from "./probes";

/** A call that Spark accepts, to put other arguments into. */
interface Example {
  readonly operands: readonly string[];
  query(operands: readonly string[]): string;
  /** The same rows, with one argument by itself. */
  alone(operand: string): string;
}

/** What a call gave, with the types of its arguments. */
interface Trial {
  readonly types: readonly string[];
  /** The arguments that differ from the example's. */
  readonly changed: readonly number[];
  readonly verdict: Verdict;
}

export interface Form {
  /** A type; or `N`, `N[]`, `[N]`: that of an argument, of its elements, or an array of it; or `N:` and a word for each kind. */
  readonly gives: string;
  /** For each argument, the kinds that are refused. */
  readonly refuses: readonly string[];
  /** For each argument, the type that Spark's refusal asks for. */
  readonly wants: readonly string[];
}

const MOST_OPERANDS = 7;
const EXAMPLES_OF_A_FORM = 3;

function callsIn(value: unknown, name: string): (Span & FunctionCall)[] {
  if (typeof value !== "object" || value === null) return [];
  const node = value as Expression;
  if (node.kind === "call" && node.name.parts[0]?.text.toLowerCase() === name) return [node];
  return Object.values(value).flatMap((part) => callsIn(part, name));
}

export function examplesOf(name: string, text: string): Example[] {
  return Array.from(text.matchAll(/> (SELECT [^]*?);\s*\n/gi), ([, sql = ""]) => sql).flatMap((sql): Example[] => {
    const [call] = callsIn(parseSqlScript(sql).body, name);
    if (!call || call.operands.length > MOST_OPERANDS || call.labels.some(Boolean)) return [];
    if (call.operands.some(({ kind }) => kind === "lambda" || kind === "star")) return [];
    const from = /\sFROM\s+\(?\s*VALUES[^]*?(?=\s+(GROUP|ORDER) BY|$)/i.exec(sql.slice(call.end))?.[0] ?? "";
    const over = call.over ? sql.slice(call.over.start, call.over.end) : "";
    const keys = call.withinGroup.map(({ start, end }) => sql.slice(start, end)).join();
    const within = keys && `WITHIN GROUP (ORDER BY ${keys})`;
    return [
      {
        operands: call.operands.map(({ start, end }) => sql.slice(start, end)),
        query: (operands) => `SELECT ${name}(${operands.join(", ")}) ${within} ${over}${from}`,
        alone: (operand) => `SELECT ${operand}${from}`,
      },
    ];
  });
}

/** The trials of one function, by the number of its arguments. */
export async function trialsOf(analyzer: Analyzer, examples: readonly Example[]): Promise<Map<number, Trial[]>> {
  const ask = (sql: string): Promise<Verdict> => analyzer.ask("analyze", sql);
  const trials = new Map<number, Trial[]>();
  const seen = new Map<number, Set<string>>();
  for (const example of examples) {
    const { operands } = example;
    const [verdict, ...alone] = await Promise.all([example.query(operands), ...operands.map(example.alone)].map(ask));
    if (!verdict?.type || alone.some(({ type }) => !type)) continue;
    const types = alone.map(({ type = "" }) => type);
    const [own, shapes] = [trials.get(types.length) ?? [], seen.get(types.length) ?? new Set<string>()];
    trials.set(types.length, own);
    seen.set(types.length, shapes);
    own.push({ types, changed: [], verdict });
    if (types.includes("void") || shapes.has(types.join()) || shapes.size >= EXAMPLES_OF_A_FORM) continue;
    shapes.add(types.join());
    const positions = [...types.keys()];
    // Arguments of one type also change together, since some must only agree.
    const alike = [...new Set(types)].map((type) => positions.filter((at) => types[at] === type));
    const changes = [...positions.map((at) => [at]), ...alike.filter(({ length }) => length > 1)];
    const tried = changes.flatMap((changed) =>
      PROBES.map(async ([, type]): Promise<Trial> => {
        const query = example.query(operands.map((operand, at) => (changed.includes(at) ? valueOf(type) : operand)));
        return {
          types: types.map((own, at) => (changed.includes(at) ? type : own)),
          changed,
          verdict: await ask(query),
        };
      }),
    );
    own.push(...(await Promise.all(tried)));
  }
  return trials;
}

function kindOf(type: string | undefined): string {
  if (type?.startsWith("interval ")) return /year|month/.test(type) ? "year-month" : "day-time";
  return /^\w+/.exec(type ?? "")?.[0] ?? "";
}

function resultOf(trials: readonly Trial[]): string {
  const accepted = trials.filter(({ verdict }) => verdict.type !== undefined);
  const hold = (expected: (types: readonly string[]) => string): boolean =>
    accepted.every(({ types, verdict }) => types.includes("void") || expected(types) === verdict.type);
  const constant = agreed(accepted.map(({ verdict }) => verdict.type ?? UNKNOWN));
  const positions = [...(accepted[0]?.types.keys() ?? [])];
  if (constant !== UNKNOWN) return constant;
  for (const at of positions) {
    if (hold((types) => types[at] ?? "")) return `${at}`;
    if (hold((types) => `array<${types[at] ?? ""}>`)) return `[${at}]`;
    if (hold((types) => /^array<(.*)>$/.exec(types[at] ?? "")?.[1] ?? "")) return `${at}[]`;
  }
  for (const at of positions) {
    const byKind = KINDS.map((kind) => {
      const own = accepted.filter(({ types }) => kindOf(types[at]) === kind);
      if (own.length === 0) return "";
      if (own.every(({ types, verdict }) => types[at] === verdict.type)) return "=";
      if (own.every(({ verdict }) => kindOf(verdict.type) === "decimal")) return "decimal";
      return agreed(own.map(({ verdict }) => verdict.type ?? UNKNOWN));
    });
    if (!byKind.includes(UNKNOWN)) return `${at}:${byKind.map((word) => word || UNKNOWN).join("|")}`;
  }
  return UNKNOWN;
}

const ORDINALS = ["first", "second", "third"];

/** The argument that a refusal blames. */
function blamed({ error, message = "" }: Verdict): number | undefined {
  if (error !== "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE") return undefined;
  const [, number, ordinal = ""] = /Parameter (\d+) requires|The (\w+) parameter requires/.exec(message) ?? [];
  return number ? Number(number) - 1 : ORDINALS.includes(ordinal) ? ORDINALS.indexOf(ordinal) : parseInt(ordinal) - 1;
}

/** A kind is refused only if every trial with it there was, and the argument's type does not hang on another's. */
export function formOf(trials: readonly Trial[]): Form {
  const positions = [...(trials[0]?.types.keys() ?? [])];
  const isLinked = trials.some(({ changed, verdict }) => {
    const at = blamed(verdict);
    return at === undefined ? /_DIFF_TYPES/.test(verdict.error ?? "") : !changed.includes(at);
  });
  const alone = (at: number): Trial[] => trials.filter(({ changed }) => changed.join() === String(at));
  const refuses = positions.map((at) =>
    KINDS.filter((kind) => {
      const isOfKind = ({ types }: Trial): boolean => kindOf(types[at]) === kind;
      const own = alone(at).filter(isOfKind);
      // An array can be refused for its elements, and another one be taken.
      const wantsItsLike = own.some(
        ({ verdict }) => /^(array|map|struct)$/.test(kind) && wanted(verdict).includes(kind),
      );
      const isTaken = trials.some((trial) => trial.verdict.type !== undefined && isOfKind(trial));
      const isOwnNeed = !isLinked || own.every(({ verdict }) => /^(array|map)$/.test(wanted(verdict)));
      return (
        isOwnNeed && !isTaken && !wantsItsLike && own.length > 0 && own.every(({ verdict }) => blamed(verdict) === at)
      );
    }).join(" "),
  );
  const wants = positions.map((at) =>
    agreed(alone(at).flatMap(({ verdict }) => (blamed(verdict) === at ? wanted(verdict) : []))),
  );
  return { gives: resultOf(trials), refuses, wants };
}

function wanted({ message = "" }: Verdict): string {
  return (/requires the (.*?) type, however/.exec(message)?.[1] ?? "").replace(/["()]/g, "").toLowerCase();
}
