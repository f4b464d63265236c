/** The size of what a read gives. */
import { inputOf } from "../plan/lineage";
import type { ReadStep, Step } from "../plan/steps";
import { frameName, quoted } from "../plan/wording";
import type { TableFacts } from "../spark/data/environment";
import { formatCount, formatSize } from "../spark/data/sizes";
import { namesPeriod, spansDates } from "./column-names";
import { sizeOfName, sizeOfTarget, tokens } from "./names";
import { byCode, byName, isAtMost, newRows, SMALL_BYTES, SMALL_COUNT, type Bound, type Rows, type Why } from "./rows";
import { ONE_MACHINE } from "./words";

/** All of it is variables with names such as `path`, which stand for another place in each function. */
function isAnyPlace(target: string): boolean {
  return (
    target.includes("{}") ||
    !/\w/.test(target.replace(/\{([^}]*)\}/g, (_, name: string) => (tokens(name).length > 2 ? name : "")))
  );
}

/** What the same run has put there before, if that is all of it. */
function writtenBefore({ plan, target, id }: ReadStep, rowsOf: (step: Step) => Rows): Rows | undefined {
  if (target === undefined || isAnyPlace(target)) return undefined;
  let held: Step | undefined;
  for (const write of plan.writesTo(target).filter((each) => each.id < id)) {
    const input = inputOf(write);
    const staysSmall =
      held && rowsOf(input).bound === "bounded" && (held.method === "declared" || rowsOf(held).bound === "bounded");
    const adds = write.mode === "append" || write.to === "insert";
    held = (adds && !staysSmall) || write.to === "external" ? undefined : input;
  }
  return held && rowsOf(held);
}

/** A target that is all made at run time says less than its variable. */
function sourceName(read: ReadStep): string {
  const { target = "" } = read;
  return /\w/.test(target.replace(/\{(get|None)?\}/g, ""))
    ? quoted(target)
    : frameName({ ...read, target: undefined }, "its source");
}

/** What the size that the user has given makes of a table. */
export function givenSize(step: Step, name: string, { bytes, rows }: TableFacts = {}): Rows | undefined {
  const size = bytes === undefined ? rows && `${formatCount(rows)} rows` : formatSize(bytes);
  if (!size) return undefined;
  const isSmall = bytes === undefined ? (rows ?? 0) <= SMALL_COUNT : bytes <= SMALL_BYTES;
  const why = { basis: "given", reason: `${name} is given as ${size}` } as const;
  return { ...newRows(isSmall ? "bounded" : "large", step, why, rows), bytes };
}

export function sourceRows(read: ReadStep, rowsOf: (step: Step) => Rows): Rows {
  const { plan, from, table, count, target = "", variable = "" } = read;
  const name = sourceName(read);
  const rows = (bound: Bound, why: Why): Rows => newRows(bound, read, why);
  const assumed = (bound: Bound, reason: string): Rows => rows(bound, { basis: "assumed", reason });
  if (from === "catalog") return rows("bounded", byCode("it describes tables, and is not their data"));
  if (from === "local") {
    const why = byCode(count === undefined ? "it is made on the driver" : `it is made of ${formatCount(count)} rows`);
    if (read.method !== "range") return { ...rows("bounded", why), count };
    return { ...rows(count === undefined ? "reduced" : count <= SMALL_COUNT ? "bounded" : "large", why), count };
  }
  const given = givenSize(read, name, table);
  if (given) return given;
  if (from === "parameter") return assumed("unknown", `${name} comes from code that is not in sight`);
  // The function that makes a view can run before the one that reads it, whatever their order in the file.
  const isView = plan.steps("pass").some((step) => step.role === "view" && step.name === target);
  if (read.indirect || isView || (read.hiddenOptions && read.target === undefined))
    return assumed("unknown", `${name} may be a view or a query`);
  if (/(^|\/)src\/(main|test)\/resources\//.test(target))
    return rows("bounded", byCode(`${name} is kept with the code`));
  if (/excel|xlsx/.test(read.format ?? "")) return rows("bounded", byCode(`${name} is a spreadsheet`));
  const written = writtenBefore(read, rowsOf);
  if (written && isAtMost(written, "reduced"))
    return rows(written.bound, byCode(`this job fills ${name} with few rows`));
  if (read.atHand) return rows("few", byCode(`${name} is a file at hand: ${read.atHand}`));
  if (ONE_MACHINE.test(target)) return rows("few", byName(`${name} lies on one machine`));
  if (spansDates(target) || table?.partitionBy?.some(namesPeriod))
    return rows("large", byCode(`${name} is read across date partitions`));
  const hint = sizeOfTarget(target);
  if (hint === "large") return rows("large", byName(`${name} is named like a stream of facts`));
  if (hint === "small" || sizeOfName(variable) === "small")
    return rows("few", byName(`${hint ? name : quoted(variable)} is named like a small table`));
  return assumed("unbounded", `nothing bounds ${name}`);
}
