import { MalformedDdl, readGivenColumns } from "../columns/ddl";
import { declared, isComplete, type Schema } from "../columns/schema";
import type { Node } from "../frontends/ir";
import type { Value } from "../interpreter/values";
import { linkTo, type Location, type Site } from "../places/site";
import { COLUMNS_COMMENTS } from "../source/columns-comment";
import type { Span } from "../source/document";
import { commentedLines } from "./comments";
import { Driver } from "./driver";
import { addStep, frameBehind } from "./steps";
import { frame } from "./values";

/** The columns that `sparkvet: columns` comments give to frames. */

const MARK = /sparkvet:\s*columns/i;

function columnsAt(m: Driver, site: Site, end?: number): Schema | undefined {
  const { document, start, text } = commentedLines(m.host, site, MARK, end) ?? {};
  const [comment] = text?.matchAll(COLUMNS_COMMENTS) ?? [];
  const [, ddl = ""] = comment ?? [];
  if (!comment || !document || start === undefined) return undefined;
  const offset = start + (comment.indices?.[1]?.[0] ?? 0);
  const locate = (span: Span): Location => ({ document, start: offset + span.start, end: offset + span.end });
  try {
    const { fields, open } = readGivenColumns(ddl, locate);
    return declared(fields, {
      open,
      fact: { what: "a comment", isGiven: true, at: linkTo(locate({ start: 0, end: ddl.length })) },
    });
  } catch (error) {
    // The file's gaps say what is wrong with it.
    if (error instanceof MalformedDdl) return undefined;
    throw error;
  }
}

/** Gives a frame that is assigned at `node`, or that is a function's first, the columns of the comment there. */
export function applyColumnsComment(m: Driver, value: Value, node: Node | undefined): Value {
  if (value.kind !== "frame" && value.kind !== "unknown") return value;
  if (value.kind === "frame" && isComplete(value.step.schema) && !value.step.schema.fact) return value;
  const { scope, statement } = m.at;
  const func = node ? undefined : scope.function?.node;
  if (
    !node &&
    (!func || value.kind !== "frame" || [...scope.variables.values()].some((each) => each.value?.kind === "frame"))
  )
    return value;
  const site = m.site(func ?? statement.node);
  const schema = columnsAt(m, func ? { ...site, statement: { ...statement, node: func } } : site, func?.body?.start);
  if (!schema) return value;
  const { step } = value.kind === "frame" ? value : frameBehind(m, value, site, false);
  return frame(addStep(m, "pass", { name: "columns", site }, [step], { role: "other" }, { schema }));
}
