import { expect } from "vitest";
import { lastPlan, total } from "./counts";
import type { Proof, Proofs } from "./proof";

const READ_TWICE: Proof = {
  shows: "each action reads the source again",
  check(bad, good) {
    expect(total(bad, "rowsRead")).toBe(4000);
    // Reads of the cached result count as well.
    expect(total(good, "rowsRead")).toBeLessThan(2500);
    expect(good.printed).toBe(bad.printed);
  },
};

export const CACHE: Proofs = {
  "cache-not-released": {
    shows: "the blocks stay",
    check: (bad, good) => expect([bad.cached, good.cached]).toEqual([1, 0]),
  },
  "cache-used-once": {
    shows: "the cache reads columns that the query does not need",
    check(bad, good) {
      expect(lastPlan(bad)).toMatch(/ReadSchema: struct<event_id.*tags/);
      expect(lastPlan(good)).toContain("ReadSchema: struct<country:string,amount:double>");
    },
  },
  "discarded-result": {
    shows: "the filter has no effect",
    check: (bad, good) => expect([bad.printed, good.printed]).toEqual(["2000\n", "0\n"]),
  },
  "recomputed-dataframe": READ_TWICE,
  "unpersist-before-use": READ_TWICE,
};
