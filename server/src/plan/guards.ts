/** What may keep a step from running, or from ending the job when it fails. */
import { FOREIGN_ROOT, framesOf, loopsOf, type Test, type Timing } from "../places/timing";

/** What defers a text of SQL that is put aside, for code that we do not see to run. */
export const QUEUE = "a queue";

function testsBefore(timing: Timing): Test[] {
  const tests: Test[] = [];
  for (let at: Timing | undefined = timing; at; at = at.outer) {
    if (at.frame?.kind === "arm" && at.frame.runs !== "always") tests.push(at.frame.test);
    for (let passed = at.passed; passed; passed = passed.earlier) tests.push(passed.test);
  }
  return tests;
}

/** A condition on the way asks about one of `names`, or about a frame's columns. */
export function isCheckedFirst(timing: Timing, names: RegExp): boolean {
  const isSought = loopsOf(timing).some((loop) => loop.overNames && loop.conditional);
  return isSought || testsBefore(timing).some((test) => test.onNames || test.asks(names));
}

/** Why the step may never run, if a branch or an early return stands before it. */
export function whyConditional(timing: Timing): string | undefined {
  if (framesOf(timing).some((frame) => frame.kind === "deferred" && frame.by === QUEUE))
    return "we do not see the code that runs this text";
  return testsBefore(timing).length > 0 || loopsOf(timing).some(({ conditional }) => conditional)
    ? "a condition may keep this line from running"
    : undefined;
}

export function isUnderFlag(timing: Timing): boolean {
  return testsBefore(timing).some((test) => test.isFlag());
}

/** What has the timing `earlier` has run, and not failed, whenever what has the timing `later` does. */
export function runsWhenever(earlier: Timing, later: Timing): boolean {
  const [tests, frames] = [testsBefore(later), framesOf(later)];
  return (
    [undefined, FOREIGN_ROOT, later.root].includes(earlier.root) &&
    testsBefore(earlier).every((test) => tests.includes(test)) &&
    framesOf(earlier).every(
      (frame) => frames.includes(frame) || !(frame.kind === "handler" || (frame.kind === "try" && frame.catches)),
    )
  );
}

export function isSwitchedOff(timing: Timing): boolean {
  return framesOf(timing).some((frame) => frame.kind === "arm" && frame.runs === "never");
}

/** Whether a failure is caught: by a `try` that is there to find it out, or by any. */
export function catcherOf(timing: Timing): "probe" | "net" | undefined {
  const tries = framesOf(timing).filter((frame) => frame.kind === "try");
  return tries.some(({ probes }) => probes) ? "probe" : tries.some(({ catches }) => catches) ? "net" : undefined;
}
