import { describe, expect, test } from "vitest";
import { RULES } from "../../../server/src/rules/index";
import { AS_IF_LARGE } from "../claims/proof";
import { onEachVersion, type SparkSession } from "../session";
import { AWKWARD_ROWS, fixedBy, NO_ROWS, type Case } from "./cases";
import { KEEPING, WHOLE_PROGRAMS } from "./chosen";

async function observe(spark: SparkSession, { language, code }: Case, setup: string) {
  const outcome = await spark.run({ language, code, setup, settings: AS_IF_LARGE, probe: `globals().get("value")` });
  return {
    raised: outcome.error?.replace(/^(IndexError):.*/s, "$1"),
    schema: outcome.schema,
    rows: outcome.rows?.map((row) => JSON.stringify(row)).sort(),
    value: outcome.probed,
  };
}

/** These fixes are unsafe because of uses that may be out of sight. Here there are none, so nothing may change. */
const WHOLE_PROGRAMS = KEEPING.filter(
  ({ rule, language }) =>
    language === "sql" || /^(cache-|discarded-sort|.*-broadcast|redundant-repartition|with-column-in-loop)/.test(rule),
);

test("each rule that promises a safe fix has a case", () => {
  const promised = RULES.filter(({ docs }) => /\bsafe/.test(docs.fixes ?? "")).map(({ name }) => name);
  expect(new Set(KEEPING.filter((each) => !WHOLE_PROGRAMS.includes(each)).map(({ rule }) => rule))).toEqual(
    new Set(promised),
  );
});

describe("a fix keeps rows and schema", () => {
  for (const before of KEEPING) {
    test(`${before.rule} in ${before.language}: ${before.code.trim().split("\n").at(-1)}`, async () => {
      const fixes = await fixedBy(before, WHOLE_PROGRAMS.includes(before) ? "unsafe" : "safe");
      expect(fixes).not.toEqual([]);
      await onEachVersion(async (spark) => {
        for (const setup of [AWKWARD_ROWS, NO_ROWS]) {
          const expected = await observe(spark, before, setup);
          // Only the first row of no rows may fail, and then it must fail after the fix too.
          if (setup === AWKWARD_ROWS || expected.raised !== "IndexError") {
            expect(expected.raised).toBeUndefined();
            expect(expected.rows ?? expected.value).not.toBeNull();
          }
          for (const { code } of fixes)
            expect(await observe(spark, { ...before, code }, setup), `${spark.version}\n${code}`).toEqual(expected);
        }
      });
    });
  }
});
