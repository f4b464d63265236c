/** Adds runs to `.sparkvet/runs`, and takes them out. */
import { mkdirSync, rmSync } from "node:fs";
import { isMoreComplete, isSameRun } from "../../runs/identity";
import { type KeptRun, printRun, type Run } from "../../runs/summary";
import { InputError, reasonOf } from "../errors";
import { statOf } from "../files";
import { parentOf } from "../paths";
import { updateFile } from "../update-file";
import { fileOf, KeptRuns, type ListedRun } from "./kept";

/** What came of one application's log. */
export interface Imported extends KeptRun {
  readonly outcome: "new" | "replaced" | "unchanged" | "has-all-data" | "matches-no-code";
}

class Overtaken extends Error {}

function decide(folder: string, given: Run, fullData: boolean, keepUnmatched: boolean): Imported {
  const kept = new KeptRuns();
  const mayBeSame = ({ run: { applicationId: id } }: ListedRun): boolean =>
    (id ?? given.applicationId) === (given.applicationId ?? id);
  const earlier = kept
    .in(folder)
    .listed.flatMap((each) => (each.folder === folder && mayBeSame(each) ? (kept.open(each) ?? []) : []))
    .find(({ run }) => isSameRun(run, given));
  if (earlier) {
    const { name, trial, applicationId } = earlier.run;
    // A log without its start does not say where it ran.
    const hadAllData = !trial && applicationId !== undefined;
    if (isMoreComplete(given, earlier.run) && (given.steps.length > 0 || earlier.run.steps.length === 0))
      return { folder, run: { ...given, name, trial: given.trial && !hadAllData }, outcome: "replaced" };
    return trial && fullData
      ? { folder, run: { ...earlier.run, trial: false }, outcome: "has-all-data" }
      : { folder, run: earlier.run, outcome: "unchanged" };
  }
  if (given.steps.length === 0 && !keepUnmatched) return { folder, run: given, outcome: "matches-no-code" };
  let run = given;
  for (let count = 2; statOf(fileOf({ folder, run })); count++) run = { ...given, name: `${given.name}-${count}` };
  return { folder, run, outcome: "new" };
}

/** A kept run stays as it is, with the code that it was matched to, unless `given` comes from more of its log. */
export function keepRun(folder: string, given: Run, fullData: boolean, keepUnmatched: boolean): Imported {
  const imported = decide(folder, given, fullData, keepUnmatched);
  const { outcome, run } = imported;
  if (outcome === "unchanged" || outcome === "matches-no-code") return imported;
  const path = fileOf(imported);
  try {
    mkdirSync(parentOf(path), { recursive: true });
    updateFile(path, (old) => {
      if (old && outcome === "new") throw new Overtaken();
      return printRun(run);
    });
  } catch (error) {
    if (error instanceof Overtaken) return keepRun(folder, given, fullData, keepUnmatched);
    throw new InputError(`cannot write ${path}: ${reasonOf(error)}`);
  }
  return imported;
}

export function removeRun(kept: ListedRun): void {
  try {
    rmSync(fileOf(kept));
  } catch (error) {
    throw new InputError(`cannot remove ${fileOf(kept)}: ${reasonOf(error)}`);
  }
}

/** `place` is its file or its name. */
export function outcomeText({ outcome }: Imported, place: string): string {
  switch (outcome) {
    case "new":
      return `Kept as ${place}.`;
    case "replaced":
      return `This log is more complete than the one before, so it replaces ${place}.`;
    case "unchanged":
      return `This run is already kept as ${place}, which stays as it is.`;
    case "has-all-data":
      return `This run is already kept as ${place}, which now counts as having had all the data.`;
    case "matches-no-code":
      return "This log matches no code here, so it is not kept.";
  }
}
