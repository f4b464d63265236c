/** The columns of the frames that a file names. */
import { commonSchema, isComplete } from "../columns/schema";
import type { DataType } from "../columns/types";
import { locationOf } from "../places/site";
import type { Range } from "../source/document";
import { grouped } from "../source/groups";
import { type Inspection, supersededIn } from "./inspection";

export interface FrameColumns {
  /** For a query of an SQL file: its target, if it has one. */
  readonly variable: string | undefined;
  readonly range: Range;
  /** Whether `columns` are all that it has. */
  readonly complete: boolean;
  readonly columns: readonly { readonly name: string | undefined; readonly type: DataType }[];
}

/** One for each assignment and query in the file at `path`, with the columns on which all runs of it agree. */
export function framesIn(plans: readonly Inspection[], path: string): FrameColumns[] {
  const isSuperseded = supersededIn(plans);
  const named = plans.flatMap((plan) =>
    plan.built.namedFrames.map((each) => ({
      ...each,
      at: locationOf(each.site),
      isSuperseded: isSuperseded(plan, each.step.timing),
    })),
  );
  const own = named.filter(({ at }) => at.document.path === path).sort((a, b) => a.at.start - b.at.start);
  const places = grouped(own, ({ at, name = "" }) => `${String(at.start)} ${name}`);
  return [...places.values()].flatMap((runs) => {
    const called = runs.filter((run) => !run.isSuperseded);
    const schema = commonSchema((called.length > 0 ? called : runs).map(({ step }) => step.schema));
    const columns = schema.output
      .all()
      .flatMap(({ name, type, presumed }) => (presumed && !isComplete(schema) ? [] : { name, type }));
    return runs.slice(0, 1).map(({ name, at }) => ({
      variable: name,
      range: at.document.locate(at),
      complete: isComplete(schema),
      columns,
    }));
  });
}
