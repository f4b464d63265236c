import {
  RDD_ONLY_METHODS,
  READER_WRITER_METHODS,
  SESSION_ONLY_MEMBERS,
  SPARK_ONLY_IN_PYTHON,
  SPARK_ONLY_METHODS,
  SPARK_ONLY_PROPERTIES,
  TAKE_COLUMNS,
} from "../../spark/methods";
import { namesSession } from "../../spark/naming";
import { addStep } from "../graph";
import type { Machine } from "../machine";
import { bounded } from "../rows";
import { revealed } from "../scope";
import type { Site } from "../site";
import { frame, handle, type FrameValue, type Invocation, type Unknown, type Value } from "../values";
import { sparkProperty } from "./dispatch";
import { addRead } from "./readers";

/** Any frame whose origin we cannot see. */
export function parameterFrame(m: Machine, site: Site, variable: string | undefined, rdd: boolean): FrameValue {
  const step = addRead(m, { name: "parameter", site }, { from: "parameter" }, { rows: { bound: "unknown" }, rdd });
  step.variable = variable;
  return frame(step);
}

function mayReveal(m: Machine, value: Unknown): boolean {
  return !m.at.closure && !value.collectedBy && !m.lookAlikes.has(m.currentDocument);
}

function asFrame(m: Machine, value: Unknown, site: Site, rdd: boolean): Value {
  const step = value.carried
    ? addStep(m, "carry", { name: "loop", site }, [], {}, { rows: bounded(), rdd })
    : undefined;
  if (step) step.variable = value.hint;
  return (value.revealed = step ? frame(step) : parameterFrame(m, site, value.hint, rdd));
}

function asSession(value: Unknown, member: string): Value | undefined {
  const named = namesSession(value.hint ?? "") && /^(read|sql|table|range|conf|catalog|udf|stop)$/.test(member);
  return named || SESSION_ONLY_MEMBERS.has(member) ? (value.revealed = handle("session")) : undefined;
}

/** `value`, or what a member that only Spark has shows it to be. */
export function revealByProperty(m: Machine, value: Unknown, name: string, site: Site): Value {
  if (!mayReveal(m, value)) return value;
  return asSession(value, name) ?? (SPARK_ONLY_PROPERTIES.has(name) ? asFrame(m, value, site, false) : value);
}

/** `value`, or what a method that only Spark has, or an argument of Spark's, shows it to be. */
export function revealByCall(m: Machine, value: Unknown, call: Invocation): Value {
  const { name, site } = call;
  if (!mayReveal(m, value)) return value;
  const session = asSession(value, name);
  if (session) return session;
  const { owner, hint } = value;
  if (owner && (hint === "read" || hint === "write") && READER_WRITER_METHODS.has(name)) {
    const known = revealed(owner);
    const shown =
      known !== owner ? known : hint === "read" ? (owner.revealed = handle("session")) : asFrame(m, owner, site, false);
    const { node } = site;
    const accessor =
      node.kind === "call" && node.callee.kind === "member" ? { ...site, node: node.callee.object } : site;
    return sparkProperty(m, shown, { name: hint, site: accessor, args: [] }) ?? value;
  }
  if (RDD_ONLY_METHODS.has(name)) return asFrame(m, value, site, true);
  const isSparks = (given: Value): boolean => given.kind === "column" || (given.kind === "frame" && !given.step.rdd);
  const givenSparks =
    TAKE_COLUMNS.has(name) &&
    call.args.some((arg) => (arg.value.kind === "list" ? arg.value.items.some(isSparks) : isSparks(arg.value)));
  // `sep.join(frames)` and `list.filter(…)` take a list, and no DataFrame method takes a list of frames.
  const takesFrames = call.args[0]?.value.kind === "list" && name === "join";
  const sparkOnly = SPARK_ONLY_METHODS.has(name) || (m.language === "python" && SPARK_ONLY_IN_PYTHON.has(name));
  return sparkOnly || (givenSparks && !takesFrames) ? asFrame(m, value, site, false) : value;
}
