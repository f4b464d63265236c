import { expect } from "vitest";
import type { Observed, Proofs } from "./proof";

const emailsAsNames = ({ rows = [] }: Observed) => rows.filter(([name]) => String(name).includes("@")).length;

export const CORRECTNESS: Proofs = {
  "column-as-boolean": {
    shows: "PySpark raises",
    raises: true,
    check: (bad) => expect(bad.error).toContain("Cannot convert column into bool"),
  },
  "null-comparison": {
    shows: "no row is kept",
    check: (bad, good) => expect([bad.printed, good.printed]).toEqual(["0\n", "90\n"]),
  },
  "union-by-position": {
    shows: "values land in the wrong column",
    check: (bad, good) => expect([emailsAsNames(bad), emailsAsNames(good)]).toEqual([90, 0]),
  },
  "unknown-column": {
    shows: "Spark raises",
    raises: true,
    check: (bad) => expect(bad.error).toContain("UNRESOLVED_COLUMN"),
  },
};
