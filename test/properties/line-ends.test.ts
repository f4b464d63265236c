import { expect, test } from "vitest";
import { applyEdits } from "../../server/src/source/edits";
import { FIXTURES } from "./fixtures";
import { MemoryProject } from "./memory-project";

const project = new MemoryProject();

async function fixedVersions({ file, options }, text) {
  const { findings } = await project.open({ [file]: text }, options).check();
  return findings.map(({ rule, fixes }) => [rule, ...fixes.map(({ edits }) => applyEdits(text, edits))]);
}

test.each(["\r", "\r\n"])("with %j as the line end, findings and fixes differ only in that", async (lineEnd) => {
  let addedLines = 0;
  for (const fixture of FIXTURES.filter(({ file }) => !file.endsWith(".ipynb"))) {
    const plain = await fixedVersions(fixture, fixture.text);
    if (plain.length === 0) continue;
    addedLines += plain.flat().filter((text) => text.split("\n").length > fixture.text.split("\n").length).length;
    const converted = plain.map((texts) => texts.map((text) => text.replaceAll("\n", lineEnd)));
    expect.soft(await fixedVersions(fixture, fixture.text.replaceAll("\n", lineEnd))).toEqual(converted);
  }
  expect(addedLines).toBeGreaterThan(3);
});
