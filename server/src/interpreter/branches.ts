import type { Branch, BranchArm, Jump, Node, Try } from "../frontends/ir";
import type { Site } from "../places/site";
import { loopsOf } from "../places/timing";
import { isOneOf } from "../source/tags";
import { assignTo } from "./bindings";
import { isFromNames, mostPassing, passesMost, testOf, truthOf } from "./conditions";
import { isMainGuard } from "./declarations";
import { elementOf } from "./items";
import type { Machine } from "./machine";
import { merge, sameValue } from "./merge";
import { explore, rejoin, skipped, type Path } from "./paths";
import { Scope } from "./scope";
import { escape } from "./unseen";
import { isBox, NULL, unknown, type Value } from "./values";

function runArm(m: Machine, arm: BranchArm, subject: Value | undefined): Value {
  if (arm.pattern && subject) {
    if (m.dialect.blocksAreValues) m.at.scope = new Scope(m.at.scope);
    assignTo(m, arm.pattern, arm.pattern.kind === "opaque" && !m.dialect.blocksAreValues ? unknown() : subject, true);
    if (arm.condition) m.evaluate(arm.condition);
  }
  return m.evaluate(arm.body);
}

function matches(m: Machine, pattern: Node, subject: Value): boolean | undefined {
  if (pattern.kind !== "text" && pattern.kind !== "literal") return undefined;
  const certain =
    subject.kind === "scalar" ||
    (subject.kind === "string" && subject.pieces.every((piece) => piece.hole === undefined));
  return certain ? sameValue(m.evaluate(pattern), subject) : undefined;
}

export function runBranch(m: Machine, node: Branch): Value {
  const site = m.site(node);
  const matched = node.subject && m.evaluate(node.subject);
  // The pattern `Some(x)` is lowered to `x`.
  const subject = matched && isBox(matched) ? elementOf(m, matched, site) : matched;
  const branch = {};
  const paths: Path[] = [];
  // A caller's arguments decide which arms run. A file's own switches get flipped, so their dead arms are checked too.
  // A loop's own item decides for one round only.
  const isByItem = m.at.timing.frame !== undefined && loopsOf(m.at.timing).some(({ unrolled }) => unrolled);
  const isSwitch = (arm: BranchArm): boolean => !arm.condition || isOneOf(arm.condition.kind, "name", "member");
  const checksDeadArms = m.at.activation.depth === 0 && (!isByItem || (!node.subject && node.arms.every(isSwitch)));
  const skip = (): void => {
    const { node: running, call } = m.at.activation;
    if (running) m.partlyRun.add(running);
    if (call) call.partial = true;
  };
  const conditions = [node.subject, ...node.arms.map((arm) => arm.condition)];
  let test = testOf(conditions, false);
  let decided = false;
  let index = -1;
  for (const arm of node.arms) {
    index++;
    if (decided && !checksDeadArms) {
      skip();
      break;
    }
    let truth: boolean | undefined = true;
    if (arm.pattern && subject) truth = arm.condition ? undefined : matches(m, arm.pattern, subject);
    else if (arm.condition) {
      const condition = m.evaluate(arm.condition);
      if (isFromNames(condition)) test = testOf(conditions, true);
      truth = truthOf(m, condition, arm.condition, node);
    }
    const dead = decided || truth === false;
    // `if False:` is a way to comment code out.
    if (truth === false && arm.condition?.kind === "literal") continue;
    if (dead && !checksDeadArms) {
      skip();
      continue;
    }
    const reveals = m.reveals.length;
    const atMost = m.at.timing.frame?.kind === "loop" ? mostPassing(m, arm.condition) : undefined;
    const mostRounds = m.at.timing.frame?.kind === "loop" && passesMost(m, arm.condition);
    const runs = dead ? "never" : (truth === true && paths.length === 0) || isMainGuard(node) ? "always" : undefined;
    const path = explore(m, m.timingIn({ kind: "arm", branch, arm: index, test, runs, atMost, mostRounds }), () =>
      runArm(m, arm, subject),
    );
    // Code that serves several libraries: what one arm shows of a value does not hold in the others.
    if (m.reveals.length > reveals && test.asks(m.model.libraryTest))
      for (const value of m.reveals.splice(reveals)) value.revealed = undefined;
    if (!dead) paths.push(path);
    else for (const value of path.changes.values()) if (value) escape(m, value, true);
    decided ||= truth === true;
  }
  const exhaustive = decided || (subject !== undefined && m.dialect.blocksAreValues && paths.length > 0);
  // The code after a guard is still checked when a constant trips that guard.
  const isTripped = decided && paths.every((path) => path.jumped) && node.arms.every((arm) => arm.condition);
  if (isTripped && !checksDeadArms) skip();
  if (!exhaustive || (isTripped && checksDeadArms))
    paths.push(skipped(m.timingIn({ kind: "arm", branch, arm: node.arms.length, test })));
  rejoin(m, site, paths);
  if (paths.some((path) => path.mayLeave))
    m.at.timing = { ...m.at.timing, passed: { test, earlier: m.at.timing.passed } };
  return resultOf(m, site, paths, node.arms[0]?.body.kind === "block" && !m.dialect.blocksAreValues);
}

function resultOf(m: Machine, site: Site, paths: readonly Path[], isStatement: boolean): Value {
  if (isStatement) return NULL;
  return merge(
    m,
    site,
    paths.filter((path) => !path.jumped).map((path) => path.value),
  );
}

/** A `try` of up to this many statements is about those statements, and not a net under the whole job. */
const SHORT_TRY = 3;

function throws(handler: Node): boolean {
  let last = handler;
  while (last.kind === "block" && last.body.length > 0) last = last.body.at(-1) ?? last;
  return last.kind === "jump" && last.jump === "throw";
}

export function runTry(m: Machine, node: Try): Value {
  const site = m.site(node);
  // With neither a handler nor a finalizer, it stands for a `with` that expects the failure.
  const isExpected = node.handlers.length === 0 && !node.finalizer;
  const catches = isExpected || node.handlers.some((handler) => !throws(handler));
  const probes = isExpected || (catches && (node.body.kind !== "block" || node.body.body.length <= SHORT_TRY));
  const body = explore(m, m.timingIn({ kind: "try", catches, probes }), () => m.evaluate(node.body));
  // A handler or a finalizer sees the variables that the body made.
  const made = [...body.changes].filter(([variable]) => variable.value === undefined);
  const handlers = node.handlers.map((handler) =>
    explore(m, m.timingIn({ kind: "handler" }), () => {
      for (const [variable, value] of made) m.assign(variable, value);
      return m.evaluate(handler);
    }),
  );
  const { timing } = m.at;
  // `except ImportError` stands in for what the body imports, and the body is the usual case.
  const imports = node.body.kind === "block" && node.body.body.some((each) => each.kind === "import");
  const paths = imports ? [body] : [body, ...handlers];
  const value = resultOf(m, site, paths, !m.dialect.blocksAreValues);
  const { finalizer } = node;
  if (finalizer) {
    const cleanup = explore(m, m.timingIn({ kind: "finally" }), () => {
      for (const [variable, last] of body.changes) m.assign(variable, last);
      return m.evaluate(finalizer);
    });
    rejoin(m, site, paths);
    for (const [variable, last] of cleanup.changes) if (last !== body.changes.get(variable)) m.assign(variable, last);
  } else rejoin(m, site, paths);
  m.at.timing = timing;
  return value;
}

export function runJump(m: Machine, node: Jump): Value {
  const value = node.value ? m.evaluate(node.value) : NULL;
  if (node.jump === "yield") {
    escape(m, value, true);
    (m.at.activation.yields ??= []).push(value);
    return unknown();
  }
  if (node.jump === "return") m.at.activation.results.push(value);
  m.at.jumped = node.jump === "return" || node.jump === "throw" ? node.jump : "loop";
  return value;
}
