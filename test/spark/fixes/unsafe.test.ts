import { describe, expect, test } from "vitest";
import { RULES } from "../../../server/src/rules/index";
import { onEachVersion } from "../session";
import { AWKWARD_ROWS, fixedBy, type Case } from "./cases";
import { CHANGING } from "./chosen";

/** Rules whose pages show only the safe fix, so that their unsafe ones are among the cases below. */
const SAFE_ON_PAGE = ["unbounded-collect", "unsupported-skew-hint"];

async function expectToRun(before: Case, assumes?: object): Promise<void> {
  const fixes = await fixedBy(before, "unsafe", assumes);
  expect(fixes).not.toEqual([]);
  await onEachVersion(async (spark) => {
    for (const { code } of fixes) {
      const { error } = await spark.run({ language: before.language, code, setup: AWKWARD_ROWS });
      expect(error, `${spark.version}\n${code}`).toBeUndefined();
    }
  });
}

describe("an unsafe fix runs", () => {
  for (const { name, docs } of RULES) {
    const { language = "python" } = docs;
    if (!/\bunsafe/.test(docs.fixes ?? "") || language === "properties" || SAFE_ON_PAGE.includes(name)) continue;
    test(`${name} on its page`, () => expectToRun({ rule: name, language, code: docs.bad }, docs.assumes));
  }
  for (const before of CHANGING)
    test(`${before.rule} in ${before.language}: ${before.code.trim().split("\n").at(-1)}`, () => expectToRun(before));
});
