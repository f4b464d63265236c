import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Programs } from "../../server/src/engine/programs";
import { applyEdits } from "../../server/src/source/edits";
import { readDocument } from "../../server/src/source/read";
import { grammars } from "../harness";
import { FIXTURES } from "./fixtures";
import { MemoryProject } from "./memory-project";
import { runs } from "./mutations";
import { reformat, renameVariables, splitChains } from "./rewrites";

const project = new MemoryProject();
const programs = new Programs(grammars);
const MODULES = FIXTURES.filter(
  ({ file, text }) => /\.(py|sc|scala)$/.test(file) && !readDocument(`/${file}`, text).notebook,
);
const numbers = fc.array(fc.noBias(fc.nat(1000)), { minLength: 16, maxLength: 16 });

/** Messages quote names and code, so findings are compared by rule and severity. */
async function verdicts({ file, options }, text) {
  const { findings, crashes, syntaxErrors } = await project.open({ [file]: text }, options).check();
  return { crashes, syntaxErrors, findings: findings.map(({ rule, severity }) => `${rule} ${severity}`).sort() };
}

async function expectSame(fixtures, rewrite) {
  let changed = 0;
  for (const fixture of fixtures) {
    const expected = await verdicts(fixture, fixture.text);
    const property = fc.property(numbers, async (drawn) => {
      let next = 0;
      const text = rewrite(fixture, () => drawn[next++ % drawn.length]);
      if (text === fixture.text) return;
      changed++;
      expect.soft(await verdicts(fixture, text), text).toEqual(expected);
    });
    await fc.assert(property, runs(2));
  }
  expect(changed).toBeGreaterThan(fixtures.length / 4);
}

test.each([
  ["renaming variables", renameVariables],
  ["reformatting", reformat],
  ["splitting chains into variables", splitChains],
])("%s leaves the findings the same", async (_, editsFor) => {
  await programs.start();
  await expectSame(MODULES, ({ file, text }, random) => {
    const [program] = programs.of(readDocument(`/${file}`, text)).programs;
    return applyEdits(text, editsFor(program, text, random));
  });
});

test("reformatting SQL leaves the findings the same", async () => {
  const gaps = [" ", "\n  ", "\t", " /* note */ ", " -- note\r\n"];
  await expectSame(
    FIXTURES.filter(({ file }) => file.endsWith(".sql")),
    ({ text }, random) =>
      text.replace(/SET spark.*|--.*|'[^']*'|`[^`]*`|\/\*[^]*?\*\/|( +)|\b([A-Z]{2,})\b/g, (whole, gap, keyword) => {
        if (gap) return gaps[random() % gaps.length];
        return keyword && random() % 2 ? keyword.toLowerCase() : whole;
      }),
  );
});
