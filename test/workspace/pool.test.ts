import { expect, it } from "vitest";
import type { Outcome } from "../../server/src/workspace/checker";
import { drainInWorker } from "../../server/src/workspace/pool";
import { Sandbox } from "../cli/sandbox";

async function drain(worker: string, paths: string[]): Promise<Record<string, string>> {
  const box = new Sandbox({ "dist/sparkvet.js": worker });
  const outcomes: Outcome[] = [];
  const setup = { installation: { home: box.root, version: "", build: "" }, options: { folders: [] }, stamped: false };
  await drainInWorker(setup, [...paths], (outcome) => outcomes.push(outcome));
  expect(outcomes).toHaveLength(paths.length);
  return Object.fromEntries(outcomes.map(({ path, failure }) => [path, failure ?? "done"]));
}

it("gives up only the file that kills its worker", async () => {
  const worker = `const { parentPort } = require("node:worker_threads");
    parentPort.on("message", (paths) => paths.forEach((path) => path === "7" ? process.exit(9) : parentPort.postMessage({ path })));`;
  const paths = Array.from({ length: 30 }, (_, index) => String(index));
  expect(await drain(worker, paths)).toEqual({
    ...Object.fromEntries(paths.map((path) => [path, "done"])),
    7: "the analysis crashed: exit code 9",
  });
});

it("ends when no worker can start", async () => {
  expect(await drain('throw new Error("broken")', ["a"])).toEqual({ a: "the analysis crashed: broken" });
});
