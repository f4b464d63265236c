import { expect } from "vitest";
import { lastPlan, total } from "./counts";
import { spyOn, type Proofs } from "./proof";

export const DRIVER: Proofs = {
  "action-in-loop": {
    shows: "a query and a scan for each item",
    check(bad, good) {
      expect([bad.plans.length, good.plans.length]).toEqual([5, 1]);
      expect(total(bad, "rowsRead")).toBeGreaterThanOrEqual(4 * total(good, "rowsRead"));
    },
  },
  "collect-roundtrip": {
    shows: "the rows pass through the driver, and lose their source",
    check(bad, good) {
      expect(total(bad, "bytesToDriver")).toBeGreaterThan(3 * total(good, "bytesToDriver"));
      expect(lastPlan(bad)).toContain("Scan ExistingRDD");
      expect(lastPlan(good)).toContain("Scan parquet");
    },
  },
  "collect-to-filter": {
    shows: "a second query, whose plan holds every key",
    check(bad, good) {
      expect([bad.plans.length, good.plans.length]).toEqual([2, 1]);
      expect(lastPlan(bad)).toMatch(/INSET (\d+, ){20}/);
      expect(lastPlan(good)).toContain("LeftSemi");
    },
  },
  "count-as-benchmark": {
    shows: "the count never computes the column",
    check(bad, good) {
      expect(lastPlan(bad)).toContain("count(1)");
      expect(lastPlan(bad)).not.toContain("sha2");
      expect(lastPlan(good)).toContain("sha2");
    },
  },
  "count-for-emptiness": {
    shows: "all rows are read for the same answer",
    check(bad, good) {
      expect(total(bad, "rowsRead")).toBe(2000);
      expect(total(good, "rowsRead")).toBeLessThanOrEqual(1000);
      expect(good.printed).toBe(bad.printed);
    },
  },
  "debug-action": {
    shows: "the source is read twice",
    check: (bad, good) => expect([total(bad, "rowsRead"), total(good, "rowsRead")]).toEqual([4000, 2000]),
  },
  "driver-side-fetch": {
    shows: "the driver makes every request",
    setup: spyOn("http.client", "HTTPConnection.connect"),
    probe: "spy.call_count",
    check(bad, good) {
      expect([bad.requests, good.requests]).toEqual([8, 8]);
      expect([bad.probed, good.probed]).toEqual([8, 0]);
    },
  },
  "network-call-per-row": {
    shows: "a connection for each row, not each partition",
    check(bad, good) {
      expect([bad.requests, good.requests]).toEqual([100, 100]);
      expect([bad.connections, good.connections]).toEqual([100, 2]);
    },
  },
  "spark-in-executor": {
    shows: "the function cannot be pickled",
    raises: true,
    check: (bad) => expect(bad.error).toMatch(/^PicklingError|Could not serialize/),
  },
  "unbounded-collect": {
    shows: "the whole table reaches the driver, for the same ten rows",
    probe: "rows",
    check(bad, good) {
      expect(total(bad, "bytesToDriver")).toBeGreaterThan(10 * total(good, "bytesToDriver"));
      expect(good.probed).toEqual(bad.probed);
    },
  },
};
