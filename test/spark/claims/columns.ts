import { expect } from "vitest";
import { refusedWith, type Proofs } from "./proof";

export const COLUMNS: Proofs = {
  "ambiguous-column": refusedWith(/AMBIGUOUS_REFERENCE/),
  "duplicate-column": refusedWith(/COLUMN_ALREADY_EXISTS/),
  "union-mismatch": refusedWith(/Cannot resolve column name/),
  "type-mismatch": refusedWith(/DATATYPE_MISMATCH/),
  "invalid-aggregation": refusedWith(/MISSING_AGGREGATION/),
  "invalid-window": refusedWith(/window to be ordered|WINDOW_FUNCTION_FRAME_NOT_ORDERED/),
  "misspelt-column": refusedWith(/UNRESOLVED_COLUMN/),
  "ignored-column": {
    shows: "the column stays",
    check: (bad, good) => expect([bad, good].map(({ schema }) => schema?.includes("email"))).toEqual([true, false]),
  },
  "udf-return-type": {
    shows: "every value is null",
    // With Arrow, Spark converts a whole number to a double.
    settings: { "spark.sql.execution.pythonUDF.arrow.enabled": "false" },
    check: (bad, good) =>
      expect([bad, good].map(({ rows }) => rows?.every(([n]) => n === null))).toEqual([true, false]),
  },
};
