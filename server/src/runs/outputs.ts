import { grouped } from "../source/groups";
import type { Run, Stage } from "./summary";

const known = new WeakMap<Run, Map<Stage, string>>();

/** In a summary that names none, an action's output is what one of its steps writes. */
function byActions({ stages, steps }: Run): [Stage, string][] {
  return [...grouped(stages, ({ action }) => action).values()].flatMap((own) => {
    const ran = own.flatMap(({ step = -1, members }) => [step, ...members]).map((index) => steps[index]);
    const name = ran.find((step) => step?.noun === "write")?.subject;
    return name === undefined ? [] : own.map((stage): [Stage, string] => [stage, name]);
  });
}

/** The table or path that each stage was run for. The stages of a `count` or a `collect` have none. */
export function outputsOf(run: Run): ReadonlyMap<Stage, string> {
  let names = known.get(run);
  if (!names) {
    const { outputs, stages } = run;
    const named = (stage: Stage): [Stage, string][] => {
      const name = outputs?.[stage.output ?? -1];
      return name === undefined ? [] : [[stage, name]];
    };
    known.set(run, (names = new Map(outputs ? stages.flatMap(named) : byActions(run))));
  }
  return names;
}
