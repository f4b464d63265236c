import * as fc from "fast-check";
import { expect, test } from "vitest";
import { applyFixes } from "../../server/src/engine/index";
import { applyEdits } from "../../server/src/source/edits";
import { FIXTURES, PROGRAMS, RULE_EXAMPLES } from "./fixtures";
import { MemoryProject } from "./memory-project";
import { mutate, mutated, mutations, oneOf, runs } from "./mutations";

const project = new MemoryProject();
const isNotebook = ({ file }) => file.endsWith(".ipynb");
const TEXTS = FIXTURES.filter((fixture) => !isNotebook(fixture));

async function survives({ file, text, options }) {
  const { findings, crashes } = await project.open({ [file]: text }, options).check();
  expect(crashes).toEqual([]);
  await project.outlines();
  for (const { span } of findings) expect(span.start >= 0 && span.start <= span.end).toBe(true);
  if (!isNotebook({ file })) applyEdits(text, applyFixes(text, findings, { unsafe: true }).edits);
}

test("no prefix of a fixture crashes the engine", async () => {
  const fixture = fc.oneof(oneOf(TEXTS), oneOf(PROGRAMS.filter((each) => !isNotebook(each))));
  const prefix = fc
    .tuple(fixture, fc.noBias(fc.nat(1_000_000)))
    .map(([whole, cut]) => ({ ...whole, text: whole.text.slice(0, cut % whole.text.length) }));
  await fc.assert(fc.property(prefix, survives), runs(400));
});

test("no mutation of a rule's example crashes the engine", async () => {
  await fc.assert(fc.property(mutated(RULE_EXAMPLES), survives), runs(800));
});

test.each(PROGRAMS.filter((fixture) => !isNotebook(fixture)))(
  "no mutation of $file crashes the engine",
  async (fixture) => {
    await fc.assert(fc.property(mutated([fixture]), survives), runs(40));
  },
);

test("no mutation of a notebook's cells crashes the engine", async () => {
  const notebook = fc
    .tuple(oneOf(PROGRAMS.filter(isNotebook)), fc.nat(), mutations)
    .map(([fixture, index, changes]) => {
      const json = JSON.parse(fixture.text);
      const cell = json.cells[index % json.cells.length];
      cell.source = changes.reduce(mutate, [cell.source].flat().join(""));
      return { ...fixture, text: JSON.stringify(json) };
    });
  await fc.assert(fc.property(notebook, survives), runs(60));
});
