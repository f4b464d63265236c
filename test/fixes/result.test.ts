/** A fix is judged by what comes of it. */
import { expect, test } from "vitest";
import { faultOfFixes, findingsOf } from "../../server/src/engine/index";
import { applyEdits, checkProject, PRELUDES } from "../harness";

const TEXT = `${PRELUDES["job.py"]}n = len(events.select("a").collect())\n`;
const CALL = TEXT.indexOf("collect()");

async function stateOf(text: string) {
  return { analysis: (await checkProject({ "job.py": text })).analyses[0], others: [] };
}

test.each([
  ["take(9)", undefined],
  ["take(9", "the result would not parse"],
  [`select("b").take(9)`, "the result would have a new error (unknown-column)"],
  ["alias('x').collect()", "the finding would still be there"],
])("%s in place of a collect: %s", async (text, fault) => {
  const edits = [{ start: CALL, end: CALL + "collect()".length, text }];
  const [before, after] = [await stateOf(TEXT), await stateOf(applyEdits(TEXT, edits))];
  const levels = (rule: string) => (rule === "unbounded-collect" ? "default" : "off");
  expect(faultOfFixes(before, after, edits, findingsOf(before, levels), levels)).toBe(fault);
});
