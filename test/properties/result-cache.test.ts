import { existsSync, readdirSync, rmSync } from "node:fs";
import * as fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { mergeAnalyses } from "../../server/src/engine/index";
import { checkFiles } from "../../server/src/workspace/batch";
import { analysesOf, Checker } from "../../server/src/workspace/checker";
import { absolute } from "../../server/src/workspace/paths";
import { DiskProject } from "../../server/src/workspace/project";
import { HOME, Sandbox } from "../cli/sandbox";
import { session, versionsOf } from "./edits";
import { oneOf, runs } from "./mutations";
import { PROJECTS } from "./projects";

/** One run of the command, with every rule on. */
async function check(box, names, cache) {
  const project = new DiskProject({ folders: [absolute(box.root)] });
  const checker = new Checker({ home: HOME, version: "", build: "" }, project);
  const analyze = vi.spyOn(checker.analyzer, "analyze");
  const paths = names.map((name) => absolute(box.path(name))).filter(existsSync);
  const analyses = analysesOf(await checkFiles(checker, paths, { cache }));
  const findings = JSON.stringify([...mergeAnalyses(analyses, () => "warning")]);
  return { findings, remembered: paths.length - analyze.mock.calls.length };
}

test("remembered findings equal fresh ones while files are edited, deleted and restored", async () => {
  const box = new Sandbox();
  vi.stubEnv("SPARKVET_CACHE_DIR", box.cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  let remembered = 0;
  const property = fc.property(oneOf(PROJECTS), session, fc.nat(), async (files, edits, deleted) => {
    const names = Object.keys(files);
    const agrees = async () => {
      const cached = await check(box, names, true);
      expect(cached.findings).toBe((await check(box, names, false)).findings);
      remembered += cached.remembered;
    };
    // The cache stays, so that each project also meets the entries of the one before.
    for (const name of readdirSync(box.root)) rmSync(box.path(name), { recursive: true });
    box.write(files);
    await agrees();
    rmSync(box.path(names[deleted % names.length]));
    await agrees();
    for (const { all } of versionsOf(files, edits)) {
      box.write(all);
      await agrees();
    }
  });
  await fc.assert(property, runs(30));
  expect(remembered).toBeGreaterThan(100);
});
