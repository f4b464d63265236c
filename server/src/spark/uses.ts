/** What the program does with frames and results, noted on their steps. */
import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import type { Happening } from "../interpreter/model";
import type { Value } from "../interpreter/values";
import type { Statement } from "../places/site";
import type { LoopRun } from "../places/timing";
import { isRun } from "../plan/lineage";
import { closeCarry } from "./branches";
import { endRoot, hold } from "./cache-owners";
import { noteFew, noteLookUp, noteTruthTest, noteUse } from "./collected-rows";
import { LOOK_ALIKES } from "./data/libraries";
import type { Driver } from "./driver";
import { noteImport } from "./imported-code";
import { misusedAsBoolean } from "./operators";
import { noteEscape, noteResult } from "./unseen-code";
import { actionOf, collectedBy } from "./values";

function noteDropped(value: Value, statement: Statement): void {
  const { node } = statement;
  const action = actionOf(value);
  if (action?.site.node === node) action.discarded = true;
  if (value.kind === "frame" && value.step.site.statement === statement && node.kind !== "bind")
    value.step.discarded = node.kind === "call" || node.kind === "member";
}

function fillsMapping(loop: Node): boolean {
  if (loop.kind === "comprehension") return loop.collection === "mapping" || loop.collection === "set";
  return descendantsOf(loop).some((node) => node.kind === "bind" && node.target.kind === "index");
}

function startsJobs(m: Driver, loop: LoopRun): boolean {
  return m.plan.all
    .slice(loop.firstStep)
    .some((step) => isRun(step) || (step.kind === "read" && step.from !== "parameter"));
}

export function noteUseOfValue(m: Driver, event: Happening): void {
  switch (event.kind) {
    case "seen": {
      const action = actionOf(event.value);
      if (action) action.reads++;
      if (event.value.kind === "frame") m.references?.push({ site: m.site(event.node), step: event.value.step });
      break;
    }
    case "bound": {
      const { value, name, node } = event;
      if (value.kind !== "frame") break;
      value.step.variable ??= name;
      // It may be cached only afterwards.
      if (event.global) value.step.held = true;
      if (node) m.references?.push({ site: m.site(node), step: value.step });
      if (node && !value.step.rdd && !value.face) m.namedFrames?.push({ name, site: m.site(node), step: value.step });
      break;
    }
    case "dropped":
      noteDropped(event.value, event.statement);
      break;
    case "escaped":
      noteEscape(event.value, event.outlives);
      break;
    case "stored":
      hold(m, event.value);
      break;
    case "tested":
      if (event.value.kind === "column") misusedAsBoolean(m, event.value, event.node, event.user);
      noteTruthTest(m, event.value, event.node, event.user);
      break;
    case "iterated":
      noteUse(event.value, event.node, { kind: "iterate", site: event.site });
      if (fillsMapping(event.site.node)) noteLookUp(event.value);
      break;
    case "returned":
      noteResult(m, event);
      break;
    case "looped":
      if (collectedBy(event.value) && startsJobs(m, event.loop)) noteFew(event.value);
      break;
    case "carried":
      closeCarry(event.value, event.next);
      break;
    case "imported":
      if (LOOK_ALIKES.test(event.path)) m.lookAlikes.add(event.document);
      noteImport(m, event.document, event.path);
      break;
    case "ended":
      endRoot(m, event);
  }
}
