/** The columns of the frames that a file names. */
import { commonSchema, isComplete } from "../columns/schema";
import type { DataType } from "../columns/types";
import { locationOf } from "../places/site";
import type { Range, SourceDocument } from "../source/document";
import { grouped } from "../source/groups";
import type { BuiltPlan } from "../spark/build-plan";

export interface FrameColumns {
  /** For a query of an SQL file: its target, if it has one. */
  readonly variable: string | undefined;
  readonly range: Range;
  /** Whether `columns` are all that it has. */
  readonly complete: boolean;
  readonly columns: readonly { readonly name: string | undefined; readonly type: DataType }[];
}

/** One for each assignment and query in `document`, with the columns on which all runs of it agree. */
export function framesIn(plans: readonly BuiltPlan[], document: SourceDocument): FrameColumns[] {
  const named = plans.flatMap(({ namedFrames }) => namedFrames.map((each) => ({ ...each, at: locationOf(each.site) })));
  const own = named.filter(({ at }) => at.document.path === document.path).sort((a, b) => a.at.start - b.at.start);
  const places = grouped(own, ({ at, name = "" }) => `${String(at.start)} ${name}`);
  return [...places.values()].flatMap((runs) => {
    const schema = commonSchema(runs.map(({ step }) => step.schema));
    const columns = schema.output
      .all()
      .flatMap(({ name, type, presumed }) => (presumed && !isComplete(schema) ? [] : { name, type }));
    return runs
      .slice(0, 1)
      .map(({ name, at }) => ({ variable: name, range: document.locate(at), complete: isComplete(schema), columns }));
  });
}
