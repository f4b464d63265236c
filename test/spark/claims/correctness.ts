import { expect } from "vitest";
import { CONNECT_CLIENT, onClient } from "./connect";
import { followedBy, matchesOf, type Observed, type Proofs } from "./proof";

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
  "ansi-null-check": {
    shows: "the cast raises, where try_cast finds the rows",
    settings: { "spark.sql.ansi.enabled": "true" },
    raises: true,
    check(bad, good) {
      expect(bad.error).toContain("CAST_INVALID_INPUT");
      expect(good.rows).toHaveLength(100);
    },
  },
  "bad-datetime-pattern": {
    shows: "Spark raises",
    raises: true,
    check: (bad) => expect(bad.error).toContain("DATETIME_PATTERN_RECOGNITION"),
  },
  "batch-action-on-stream": {
    shows: "Spark raises",
    raises: true,
    check(bad, good) {
      expect(bad.error).toContain("writeStream.start()");
      expect(good.printed).toBe("2000\n");
    },
  },
  "insert-by-position": {
    shows: "values land in the wrong column",
    adapt: followedBy('result = spark.table("contacts")'),
    check: (bad, good) => expect([emailsAsNames(bad), emailsAsNames(good)]).toEqual([90, 0]),
  },
  "merge-source-not-unique": {
    shows: "a target row has several matches",
    // Spark's own tables cannot merge, so this runs the join that a merge begins with.
    adapt: (code) => `${matchesOf(code, "t.user_id")} GROUP BY t.user_id HAVING count(*) > 1`,
    setup: `spark.table("users").createTempView("balances")
spark.table("events").selectExpr("event_id % 3 AS user_id", "event_date", "amount").createTempView("events")`,
    check: (bad, good) => expect([bad.rows?.length, good.rows?.length]).toEqual([3, 0]),
  },
  "nondeterministic-udf": {
    shows: "rows are kept whose value fails the filter",
    check(bad, good) {
      const failing = ({ rows = [] }: Observed) => rows.filter(([draw]) => Number(draw) >= 0.5).length;
      expect(failing(bad)).toBeGreaterThan(0);
      expect(failing(good)).toBe(0);
    },
  },
  "udf-guard-ignored": {
    shows: "the UDF gets None",
    raises: true,
    check: (bad) => expect(bad.error).toContain("'NoneType' object has no attribute 'split'"),
  },
  "unstable-join-key": {
    shows: "rows are lost",
    check(bad, good) {
      expect(bad.rows?.length).toBeLessThan(100);
      expect(good.rows).toHaveLength(100);
    },
  },
  "unsupported-on-connect": {
    shows: "the Connect client raises",
    // The client decides this by itself, so it needs no server.
    setup: CONNECT_CLIENT,
    adapt: onClient,
    raises: true,
    check(bad, good) {
      expect(bad.error).toMatch(/NOT_IMPLEMENTED|JVM_ATTRIBUTE_NOT_SUPPORTED/);
      expect(good.printed).toBe("True\n");
    },
  },
};
