import { type Counts, most, type Settings, sum } from "../summary";
import type { CallSite, Command, Execution, LoggedStage, OperatorRef, Query } from "./application";
import type { Node, PhysicalPlan, Piece } from "./physical-plan";
import type { Metric } from "./tasks";

const MOST_UNREAD_BYTES = 2 * 1024 * 1024;

type Metrics = ReadonlyMap<number, Metric>;

interface Ran {
  readonly stage: LoggedStage;
  readonly metrics: Metrics;
  readonly scopes: readonly string[];
}

function readsOf(plan: PhysicalPlan | undefined): number {
  return plan?.nodes.filter(({ operator }) => operator.kind === "read" && operator.source !== "memory").length ?? 0;
}

/** Tasks that fail report no SQL metrics, so their stage is told by the scopes of its RDDs. */
function pieceOf(pieces: readonly Piece[], owners: ReadonlyMap<number, Piece[]>, ran: Ran): Piece | undefined {
  const votes = new Map<Piece, number>();
  for (const id of ran.metrics.keys())
    for (const piece of owners.get(id) ?? []) votes.set(piece, (votes.get(piece) ?? 0) + 1);
  if (ran.metrics.size > 0) return most(votes, ([, count]) => count)?.[0];
  const scopes = ran.scopes.filter((scope) => !/Exchange$|^AQEShuffleRead$/.test(scope));
  const shared = (piece: Piece): number => scopes.filter((scope) => piece.scopes.has(scope)).length;
  const highest = Math.max(1, ...pieces.map(shared));
  const [only, other] = pieces.filter((piece) => shared(piece) === highest);
  return other ? undefined : only;
}

function beginningOf({ entries }: Piece, { metrics, stage }: Ran): Node | undefined {
  const active = entries.filter(({ ids }) => ids.some((id) => metrics.has(id)));
  const used = active.length > 0 ? active : entries;
  const shuffled = used.find((entry) => entry.shuffled);
  if (shuffled && (active.length > 0 || stage.parents.length > 0)) return shuffled.node;
  const reads = used.filter(({ node }) => node?.operator.kind === "read");
  return (most(reads, ({ rows }) => metrics.get(rows ?? -1)?.total ?? 0) ?? used[0])?.node;
}

/** An execution that has not ended. Once it has, its plans and accumulators are let go, and only their sums stay. */
export class OpenExecution {
  hasJobs = false;
  command?: Command;
  /** For a merge: the query whose rows it is about to keep a copy of. */
  source?: OpenExecution;
  private readonly plans: PhysicalPlan[] = [];
  private unread: (() => PhysicalPlan | undefined)[] = [];
  private unreadBytes = 0;
  private readonly ran: Ran[] = [];
  private readonly onDriver = new Map<number, number>();

  constructor(
    readonly action: number,
    public callSite: CallSite | undefined,
    readonly caller: Execution["caller"],
    private readonly settings: Settings,
  ) {}

  replan(plan: PhysicalPlan): void {
    // A branch that proves empty is cut from the plan, though its stages have run.
    if (readsOf(plan) >= readsOf(this.plans[0])) this.plans.shift();
    this.plans.unshift(plan);
  }

  /** Adaptive execution sends the plan anew after each stage. Most of these are replaced unread. */
  replanLater(read: () => PhysicalPlan | undefined, bytes: number): void {
    this.unread.push(read);
    this.unreadBytes += bytes;
    if (this.unreadBytes > MOST_UNREAD_BYTES) this.catchUp();
  }

  private catchUp(): void {
    const { unread } = this;
    [this.unread, this.unreadBytes] = [[], 0];
    const last = unread.pop()?.();
    const isEnough = last !== undefined && readsOf(last) >= readsOf(this.plans[0]);
    for (const plan of [...(isEnough ? [] : unread.map((read) => read())), last]) if (plan) this.replan(plan);
  }

  setOnDriver(id: number, value: number): void {
    this.onDriver.set(id, value);
  }

  addStage(stage: LoggedStage, metrics: Metrics, scopes: readonly string[]): void {
    this.ran.push({ stage, metrics, scopes });
  }

  /** `complete` if it ran to its end. `share` gives one object for equal queries. */
  close(complete: boolean, share: (query: Query) => Query): Execution | undefined {
    const { plans, ran, action, callSite, caller, command, settings } = this;
    if (ran.length === 0) return undefined;
    this.catchUp();
    this.locateStages();
    const totals = new Map(this.onDriver);
    // A sort samples its input in a stage of its own, which counts the same rows once more.
    for (const [id, total] of this.totalsByStage()) totals.set(id, Math.max(total, totals.get(id) ?? 0));
    const countsOf = ({ meters, allRows, allBytes, operator }: Node): Counts | undefined => {
      const [rows, bytes, files, folders] = [meters.rows, meters.bytes, meters.files, meters.folders].map((id) =>
        totals.get(id ?? -1),
      );
      const inputRows = meters.inputRows?.flatMap((id) => totals.get(id ?? -1) ?? []);
      const isRead = operator.kind === "read";
      if (rows === undefined && files === undefined) return undefined;
      return {
        ...{ rows, bytes, files, folders, inputRows: inputRows?.length === 2 ? inputRows : undefined },
        ...(isRead && { allRows: allRows && complete, allBytes }),
      };
    };
    return {
      ...{ action, callSite, caller, command, settings },
      queries: plans.map(({ nodes, filtered }) =>
        share({ operators: nodes.map((node) => node.operator), filtered: [...filtered] }),
      ),
      counts: plans.map(({ nodes }) => nodes.map(countsOf)),
      resultRows: complete ? totals.get(plans[0]?.resultRows ?? -1) : undefined,
      stages: ran.map(({ stage }) => stage),
    };
  }

  /** For each stage, with all its attempts: the sum of each accumulator. */
  private *totalsByStage(): Generator<[number, number]> {
    const attempts = new Map<number, Metrics[]>();
    for (const { stage, metrics } of this.ran)
      attempts.set(stage.numbers.id, [...(attempts.get(stage.numbers.id) ?? []), metrics]);
    for (const all of attempts.values())
      for (const id of new Set(all.flatMap((metrics) => [...metrics.keys()])))
        yield [id, sum(all, (metrics) => metrics.get(id)?.total ?? 0)];
  }

  private locateStages(): void {
    const refs = new Map<Node | undefined, OperatorRef>();
    const owners = new Map<number, Piece[]>();
    for (const [query, { nodes, pieces }] of this.plans.entries()) {
      for (const [index, node] of nodes.entries()) refs.set(node, [query, index]);
      for (const piece of pieces) for (const id of piece.ids) owners.set(id, [...(owners.get(id) ?? []), piece]);
    }
    for (const ran of this.ran) {
      const piece = pieceOf(this.plans[0]?.pieces ?? [], owners, ran);
      if (!piece) continue;
      const { stage, metrics } = ran;
      const begins = beginningOf(piece, ran);
      const fromCache = begins?.operator.kind === "cache";
      // What lies under a cache that is already filled did not run.
      const nodes = fromCache ? piece.nodes.slice(0, piece.nodes.indexOf(begins) + 1) : piece.nodes;
      stage.begins = refs.get(begins);
      stage.feeds = refs.get(piece.feeds);
      stage.members = nodes.map((node) => refs.get(node)).filter((ref) => ref !== undefined);
      if (begins?.operator.joinType === undefined) continue;
      const [left = 0, right = 0] = Array.from(begins.meters.received, (id) => metrics.get(id ?? -1)?.highest);
      stage.join = { type: begins.operator.joinType, split: begins.split, hotSide: right > left ? 1 : 0 };
    }
  }
}
