import { UNREADABLE } from "../columns/column";
import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { revealed } from "../interpreter/scope";
import type { Invocation, Unknown, Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { OTHER_FRAMES, SPARK_IMPORT } from "./data/libraries";
import {
  FRAME_METHODS,
  RDD_ONLY_METHODS,
  READER_WRITER_METHODS,
  SESSION_ONLY_MEMBERS,
  SPARK_ONLY_IN_PYTHON,
  SPARK_ONLY_METHODS,
  SPARK_ONLY_PROPERTIES,
  TAKE_COLUMNS,
} from "./data/methods";
import { namesContext, namesFrame, namesSession } from "./data/variable-names";
import { sparkProperty } from "./dispatch";
import type { Driver } from "./driver";
import { addStep, frameBehind, parameterFrame } from "./steps";
import { collectedBy, frame, guessedHandle } from "./values";
import { newWriter } from "./writers";

const shownFrames = new WeakMap<Node, Set<string>>();

function mayReveal(m: Driver, value: Unknown): boolean {
  return !m.at.closure && !collectedBy(value) && !m.lookAlikes.has(m.currentDocument);
}

function asFrame(m: Driver, value: Unknown, site: Site, rdd: boolean): Value {
  const step = value.carried ? addStep(m, "carry", { name: "loop", site }, [], {}, { rdd }) : undefined;
  if (step) step.variable = value.hint;
  return m.reveal(value, step ? frame(step) : frameBehind(m, value, site, rdd));
}

function asSession(value: Unknown, member: string): Value | undefined {
  const named = namesSession(value.hint ?? "") && /^(read|sql|table|range|conf|catalog|udf|stop|close)$/.test(member);
  if (member === "stop" && namesContext(value.hint ?? "")) return (value.revealed = guessedHandle("context"));
  return named || SESSION_ONLY_MEMBERS.has(member) ? (value.revealed = guessedHandle("session")) : undefined;
}

/** On an executor nothing is revealed for good, but a session is still known by its name and its use. */
function sessionOnExecutor(m: Driver, { hint = "" }: Unknown, member: string): Value | undefined {
  if (!m.at.closure || m.lookAlikes.has(m.currentDocument)) return undefined;
  if (namesContext(hint) && /^(parallelize|textFile|broadcast)$/.test(member)) return guessedHandle("context");
  return namesSession(hint) && /^(read|sql|table|createDataFrame|sparkContext|catalog)$/.test(member)
    ? guessedHandle("session")
    : undefined;
}

/** `value`, or what a member that only Spark has shows it to be. */
export function revealByProperty(m: Driver, value: Unknown, name: string, site: Site): Value {
  if (!mayReveal(m, value)) return sessionOnExecutor(m, value, name) ?? value;
  const shows = SPARK_ONLY_PROPERTIES.has(name) || (name === "write" && m.likelyFrames.has(value));
  return asSession(value, name) ?? (shows ? asFrame(m, value, site, false) : value);
}

/** The running file uses Spark, and no other library with frames. */
function isOnlySpark({ host, currentDocument }: Driver): boolean {
  return host.mentions(currentDocument, SPARK_IMPORT) && !host.mentions(currentDocument, OTHER_FRAMES);
}

/** The last method of a chain, apart from `distinct` and Scala's `as[T]`. */
function lastMethod(chain: Node | undefined): string {
  let member = chain?.kind === "call" ? chain.callee : chain;
  while (member?.kind === "member" && /^(distinct|as)$/.test(member.name))
    member = member.object.kind === "call" ? member.object.callee : member.object;
  return member?.kind === "member" ? member.name : "";
}

/** A `cache()`, a `select(…).collect()`, or a frame's method on a frame's name. */
function suggestsFrame({ hint, owner }: Unknown, { name, site: { node }, args }: Invocation): boolean {
  if (!FRAME_METHODS.has(name) || node.kind !== "call" || (name === "collect" && args.length > 0)) return false;
  if (namesFrame(hint ?? "")) return true;
  const before = node.callee.kind === "member" ? node.callee.object : undefined;
  if (name === "cache" || name === "persist")
    return (
      (!owner || before?.kind === "name") &&
      args.every(({ value }) => value.kind === "library" && value.path.includes("StorageLevel"))
    );
  return name === "collect" && /^(select|where|filter)$/.test(lastMethod(before));
}

/** `value`, or what a method that only Spark has, or an argument of Spark's, shows it to be. */
export function revealByCall(m: Driver, value: Unknown, call: Invocation): Value {
  const { name, site } = call;
  if (!mayReveal(m, value)) return sessionOnExecutor(m, value, name) ?? value;
  const session = asSession(value, name);
  if (session) return session;
  if (/^(cassandraTable|hbaseRDD)$/.test(name)) return guessedHandle("context");
  const { owner, hint } = value;
  // Snowpark, SQLAlchemy and others have a `session` too.
  if (hint === "session" && name === "sql" && isOnlySpark(m)) return (value.revealed = guessedHandle("session"));
  if (owner && (hint === "read" || hint === "write") && READER_WRITER_METHODS.has(name)) {
    const known = revealed(owner);
    const shown =
      known !== owner
        ? known
        : hint === "read"
          ? (owner.revealed = guessedHandle("session"))
          : asFrame(m, owner, site, false);
    const { node } = site;
    const accessor =
      node.kind === "call" && node.callee.kind === "member" ? { ...site, node: node.callee.object } : site;
    return sparkProperty(m, shown, { name: hint, site: accessor, args: [] }) ?? value;
  }
  if (owner && hint === "udf" && name === "register" && isOnlySpark(m)) return guessedHandle("udfs");
  if (name === "bucketBy" && call.args.length > 1)
    return { ...newWriter(parameterFrame(m, site, undefined, false).step, site, false), hiddenOptions: true };
  if (RDD_ONLY_METHODS.has(name)) return asFrame(m, value, site, true);
  const isSparks = (given: Value): boolean => given.kind === "column" || (given.kind === "frame" && !given.step.rdd);
  const givenSparks =
    TAKE_COLUMNS.has(name) &&
    call.args.some((arg) => (arg.value.kind === "list" ? arg.value.items.some(isSparks) : isSparks(arg.value)));
  // `sep.join(frames)` and `list.filter(…)` take a list, and no DataFrame method takes a list of frames.
  const takesFrames = call.args[0]?.value.kind === "list" && name === "join";
  const sparkOnly = SPARK_ONLY_METHODS.has(name) || (m.api.python && SPARK_ONLY_IN_PYTHON.has(name));
  // What `agg` is called on is most often a grouping that we did not see being made.
  if (givenSparks && name === "agg")
    return {
      kind: "grouped",
      input: parameterFrame(m, site, undefined, false).step,
      keys: [UNREADABLE],
      certainKeys: [UNREADABLE],
      method: name,
      site,
    };
  if (sparkOnly || (m.likelyFrames.has(value) && FRAME_METHODS.has(name)) || (givenSparks && !takesFrames))
    return asFrame(m, value, site, false);
  return suggestsFrame(value, call) && isOnlySpark(m) ? asFrame(m, value, site, /rdd/i.test(hint ?? "")) : value;
}

/** The name that a chain of DataFrame methods starts from. */
function chainStart(node: Node): string | undefined {
  let start = node;
  while (
    start.kind === "call" &&
    start.callee.kind === "member" &&
    (TAKE_COLUMNS.has(start.callee.name) || /^(distinct|cache|persist|limit|alias)$/.test(start.callee.name))
  )
    start = start.callee.object;
  return start.kind === "name" ? start.name : undefined;
}

/** A parameter on which the function uses a method that only Spark has is a frame from its first line on. */
export function revealByLaterUse(m: Driver, value: Unknown, name: string, body: Node, site: Site): Value {
  if (!mayReveal(m, value) || value.revealed) return value;
  let names = shownFrames.get(body);
  if (!names) {
    // Under a branch, the function may be telling Spark's frames from others.
    const nodes = descendantsOf(
      body,
      (node) => node.kind !== "branch" && node.kind !== "function" && node.kind !== "try",
    ).filter(({ kind }) => kind === "member" || kind === "bind" || kind === "branch");
    const rebound = new Set<string>();
    names = new Set();
    for (const node of nodes.sort((a, b) => a.end - b.end || b.start - a.start)) {
      const start = node.kind === "member" && SPARK_ONLY_METHODS.has(node.name) ? chainStart(node.object) : undefined;
      if (start !== undefined && !rebound.has(start)) names.add(start);
      if (
        node.kind === "bind" &&
        node.target.kind === "name" &&
        node.value &&
        chainStart(node.value) !== node.target.name
      )
        rebound.add(node.target.name);
      if (node.kind === "branch") break;
    }
    shownFrames.set(body, names);
  }
  return names.has(name) ? asFrame(m, value, site, false) : value;
}
