import { expect } from "vitest";
import { refusedWith, type Observed, type Proofs } from "./proof";

const counts = (...runs: Observed[]) => runs.map(({ rows }) => rows?.length);

export const MISTAKES: Proofs = {
  "unknown-method": refusedWith(/not callable/),
  "invalid-argument": refusedWith(/Unsupported join type/),
  "not-a-column": refusedWith(/should be a Column|NOT_COLUMN|NOT_EXPECTED_TYPE/),
  "column-as-value": refusedWith(/not iterable/),
  "broken-sql": refusedWith(/PARSE_SYNTAX_ERROR/),
  "driver-variable-in-task": {
    shows: "the driver's list stays empty",
    check: (bad, good) => expect([bad.printed, good.printed]).toEqual(["0\n", "100\n"]),
  },
  "not-in-null": {
    shows: "no row is kept",
    check: (bad, good) => expect([bad.printed, good.printed]).toEqual(["0\n", "1500\n"]),
  },
  "last-over-default-frame": {
    shows: "each row gets its own value",
    check(bad, good) {
      const own = ({ rows = [] }: Observed) => rows.filter(([id, latest]) => id === latest).length;
      expect([own(bad), own(good)]).toEqual([2000, 100]);
    },
  },
  "outer-join-undone": {
    shows: "the users without a match are lost",
    check: (bad, good) => expect(counts(bad, good)).toEqual([8, 100]),
  },
  "join-repeats-rows": {
    shows: "each row is counted five times",
    check: (bad, good) => expect([bad.rows, good.rows]).toEqual([[[9800]], [[1960]]]),
  },
  "breaks-on-upgrade": {
    shows: "only Spark 4 raises",
    raises: true,
    check: (bad, _good, version) => expect(/SYNTAX/.test(bad.error ?? "")).toBe(version !== "3.5.10"),
  },
  "may-throw-under-ansi": {
    shows: "only Spark 4 raises",
    raises: true,
    check: (bad, _good, version) => expect(/DIVIDE_BY_ZERO/.test(bad.error ?? "")).toBe(version !== "3.5.10"),
  },
  "lossy-join-key": {
    shows: "three keys give nine rows",
    check: (bad, good) => expect(counts(bad, good)).toEqual([9, 3]),
  },
};
