import * as fc from "fast-check";
import { expect, test } from "vitest";
import { session, versionsOf } from "./edits";
import { FIXTURES, PROGRAMS } from "./fixtures";
import { MemoryProject } from "./memory-project";
import { oneOf, runs } from "./mutations";
import { PROJECTS } from "./projects";

const [edited, fresh] = [new MemoryProject(), new MemoryProject()];

async function agrees(files, options, edits) {
  await edited.open(files, options).check();
  for (const { name, text, all } of versionsOf(files, edits)) {
    edited.write(name, text);
    expect(await edited.check()).toEqual(await fresh.open(all, options).check());
  }
}

test("a file's findings after edits equal fresh ones", async () => {
  const texts = (fixtures) => oneOf(fixtures.filter(({ file }) => !file.endsWith(".ipynb")));
  const property = fc.property(fc.oneof(texts(FIXTURES), texts(PROGRAMS)), session, ({ file, text, options }, edits) =>
    agrees({ [file]: text }, options, edits),
  );
  await fc.assert(property, runs(40));
});

test("a project's findings after edits to any of its files equal fresh ones", async () => {
  await fc.assert(
    fc.property(oneOf(PROJECTS), session, (files, edits) => agrees(files, {}, edits)),
    runs(60),
  );
});
