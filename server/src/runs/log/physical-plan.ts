/** A `sparkPlanInfo` as a list of operators, and as the pieces between its shuffles, each of which runs as a stage. */
import { listAt, stringAt, valueAt } from "../../source/json";
import { isOneOf } from "../../source/tags";
import { columnsIn, isShuffle, type Operator, operatorsOf } from "./operators";

/** Accumulator ids. */
export interface Meters {
  rows?: number;
  inputRows?: readonly (number | undefined)[];
  files?: number;
  bytes?: number;
  folders?: number;
  /** The rows that a join took from the shuffle of each side. */
  readonly received: (number | undefined)[];
}

export interface Node {
  readonly operator: Operator;
  readonly meters: Meters;
  /** Adaptive execution split its skewed partitions. */
  readonly split: boolean;
  /** For a read: nothing let Spark skip files, or rows. */
  readonly allBytes: boolean;
  readonly allRows: boolean;
}

/** Where rows enter a piece: a read, or a shuffle that `node` takes its rows from. */
export interface Entry {
  readonly node?: Node;
  readonly shuffled: boolean;
  readonly ids: readonly number[];
  readonly rows?: number;
}

export interface Piece {
  readonly ids: Set<number>;
  /** Node names, which the RDDs of its stage carry as their scopes. */
  readonly scopes: Set<string>;
  readonly entries: Entry[];
  readonly nodes: Node[];
  readonly feeds?: Node;
}

export interface PhysicalPlan {
  /** Each after its inputs. */
  readonly nodes: Node[];
  readonly pieces: Piece[];
  /** The columns that it filters on, other than for nulls. */
  readonly filtered: Set<string>;
  /** The accumulator that counts its result, unless a limit cuts that. */
  resultRows?: number;
}

interface Above {
  readonly piece: Piece;
  readonly node?: Node;
  /** Which input of `node` this is. */
  readonly side: number;
  /** The nearest node in this piece that needs its rows grouped. */
  readonly grouping?: Node;
  /** The texts of the phases of an aggregate that lie right above, the last phase first. */
  readonly phases: readonly string[];
  readonly limited: boolean;
  readonly aside: boolean;
}

const WRITER_METRIC = /written|write time|data size/;
const KEEPS_ROWS = /^(Project|Sort$|WholeStage|InputAdapter|Adaptive|AQEShuffleRead|Window$|\w*QueryStage|\w*Exchange)/;

function metricsOf(info: unknown): Map<string, number> {
  return new Map(
    listAt(info, "metrics").map((each) => [stringAt(each, "name") ?? "", Number(valueAt(each, "accumulatorId"))]),
  );
}

/** The accumulator that counts the rows which a node gives. */
function rowsMeter(start: unknown): number | undefined {
  for (let info = start; info; info = listAt(info, "children")[0]) {
    const metrics = metricsOf(info);
    const id = metrics.get("number of output rows") ?? metrics.get("shuffle records written");
    const name = stringAt(info, "nodeName") ?? "";
    if (name.includes("Limit")) return undefined;
    if (id !== undefined || !KEEPS_ROWS.test(name)) return id;
  }
  return undefined;
}

/** Spark runs one aggregate in two phases; with `distinct` or a pivot, in four. */
function isEarlierPhase(text: string, phases: readonly string[]): boolean {
  const [last, previous] = [phases[0], phases.at(-1)];
  if (last === undefined || previous === undefined) return false;
  if (/\b(partial|merge)_/.test(text)) return true;
  if (/\(distinct |pivotfirst\(|gid#/.test(last + previous)) return phases.length < 4;
  return phases.length === 1 && last.includes("functions=[]") && text.includes("functions=[]") && sameKeys(last, text);
}

/** By name, since a shuffle that is used twice has the ids of its first use. */
function sameKeys(last: string, earlier: string): boolean {
  const keysIn = (text: string): string => /keys?=\[.*?\], /.exec(text)?.[0] ?? "";
  return columnsIn(keysIn(last)).join() === columnsIn(keysIn(earlier)).join() || keysIn(earlier).includes(" AS ");
}

/** Windows in a row with the same keys count as one, since Spark merges some of them and not others. */
function sharesShuffle(operator: Operator | undefined, { node, grouping }: Above): boolean {
  const both = operator?.kind === "window" && node?.operator.kind === "window" && node === grouping;
  return both && operator.keys?.names.join() === node.operator.keys?.names.join();
}

function newPiece(plan: PhysicalPlan, feeds?: Node): Piece {
  const piece: Piece = { ids: new Set(), scopes: new Set(), entries: [], nodes: [], feeds };
  plan.pieces.push(piece);
  return piece;
}

function nodeOf(operator: Operator, info: unknown, metrics: ReadonlyMap<string, number>, above: Above): Node {
  const isEmpty = (filters: string): boolean => (stringAt(info, "metadata", filters) ?? "[]") === "[]";
  // Delta and the like skip files by their statistics.
  const listsAllFiles = /^(InMemory|Catalog)FileIndex/.test(stringAt(info, "metadata", "Location") ?? "");
  const allBytes = isEmpty("PartitionFilters") && (listsAllFiles || isEmpty("DataFilters"));
  const described = operator.source !== "storage" || valueAt(info, "metadata", "Location") !== undefined;
  return {
    operator: above.aside ? { ...operator, aside: true } : operator,
    meters: {
      rows: operator.kind === "write" ? (rowsMeter(info) ?? rowsMeter(listAt(info, "children")[0])) : rowsMeter(info),
      inputRows: operator.kind === "join" ? listAt(info, "children").slice(0, 2).map(rowsMeter) : undefined,
      files: metrics.get("number of files read") ?? metrics.get("number of written files"),
      bytes: metrics.get("size of files read") ?? metrics.get("written output"),
      folders: metrics.get("number of dynamic part"),
      received: [],
    },
    split: /skew=true/.test(stringAt(info, "nodeName") ?? ""),
    allBytes: described && allBytes,
    allRows: described && allBytes && isEmpty("PushedFilters") && !above.limited && operator.source !== "jdbc",
  };
}

function needsGroups({ kind, functions }: Operator, name: string): boolean {
  if (kind === "join") return !name.includes("Broadcast");
  return kind === "aggregate" || kind === "window" || (kind === "repartition" && functions !== undefined);
}

/** Ends the piece above at a shuffle, and begins the one that writes it. */
function crossShuffle(
  plan: PhysicalPlan,
  metrics: ReadonlyMap<string, number>,
  own: Node | undefined,
  above: Above,
): Piece {
  const consumer = own ? (above.grouping ?? own) : above.node;
  const below = newPiece(plan, own ?? consumer);
  const ids: number[] = [];
  for (const [name, id] of metrics) {
    if (WRITER_METRIC.test(name)) below.ids.add(id);
    else ids.push(id);
  }
  for (const id of ids) above.piece.ids.add(id);
  above.piece.entries.push({ node: consumer, shuffled: true, ids, rows: metrics.get("records read") });
  if (consumer) consumer.meters.received[above.side] = metrics.get("records read");
  return below;
}

function visit(plan: PhysicalPlan, info: unknown, above: Above): void {
  const name = stringAt(info, "nodeName") ?? "";
  const text = stringAt(info, "simpleString") ?? "";
  const metrics = metricsOf(info);
  const operators = operatorsOf(name, text, info);
  const isAggregate = operators[0]?.kind === "aggregate";
  const isPhase = isAggregate && isEarlierPhase(text, above.phases);
  const nodes =
    isPhase || sharesShuffle(operators[0], above)
      ? []
      : operators.map((operator) => nodeOf(operator, info, metrics, above));
  const [node] = nodes;
  if (name.endsWith("Filter"))
    for (const each of columnsIn(text.replace(/isnotnull\(\w+#\w+/g, ""))) plan.filtered.add(each);
  above.piece.nodes.push(...nodes);
  above.piece.scopes.add(name);

  let { piece, grouping, limited } = above;
  if (isShuffle(name)) [piece, grouping, limited] = [crossShuffle(plan, metrics, node, above), undefined, false];
  else for (const id of metrics.values()) piece.ids.add(id);
  if (/BroadcastExchange$|Subquery/.test(name)) [piece, grouping, limited] = [newPiece(plan), undefined, false];
  else if (node && needsGroups(node.operator, name)) grouping = node;
  const below = {
    piece,
    grouping,
    node: node ?? above.node,
    phases: isPhase ? [...above.phases, text] : isAggregate ? [text] : node ? [] : above.phases,
    limited: limited || /Limit$/.test(name),
    aside: above.aside || name.includes("Subquery"),
  };
  for (const [index, child] of listAt(info, "children").entries())
    visit(plan, child, { ...below, side: node?.operator.kind === "join" ? index : above.side });

  // A cache that is being filled runs its own plan in the same stage, and the entries of that come first.
  if (node && isOneOf(node.operator.kind, "read", "cache"))
    piece.entries.push({ node, shuffled: false, ids: [...metrics.values()], rows: node.meters.rows });
  plan.nodes.push(...nodes);
}

export function readPhysicalPlan(info: unknown): PhysicalPlan {
  const plan: PhysicalPlan = { nodes: [], pieces: [], filtered: new Set(), resultRows: rowsMeter(info) };
  visit(plan, info, { piece: newPiece(plan), side: 0, phases: [], limited: false, aside: false });
  return plan;
}
