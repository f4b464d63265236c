import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { COLLECT, HOME, Sandbox } from "../cli/sandbox";

const INSTALL_MILLISECONDS = 600_000;

function succeed(box: Sandbox, command: string, ...args: string[]): string {
  const { code, out, err } = box.spawn(command, args);
  expect(code, `${command} ${args.join(" ")}\n${err}`).toBe(0);
  return out;
}

function installAndCheck(source: (box: Sandbox) => string): void {
  const query = "-- Databricks notebook source\nINSERT INTO b SELECT * FROM a ORDER BY id\n";
  const scala =
    'import org.apache.spark.sql._\nobject A { def f(s: SparkSession) = println(s.table("t").collect()) }\n';
  const box = new Sandbox({ "package.json": { private: true }, "a.py": COLLECT, "b.scala": scala, "c.sql": query });
  succeed(box, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source(box));
  const { code, out } = box.spawn(box.path("node_modules/.bin/sparkvet"), ["check", "--format", "github"]);
  expect([code, out.match(/(?<=file=)[^,]+/g)]).toEqual([1, ["a.py", "b.scala", "c.sql"]]);
  expect(existsSync(box.path("node_modules/sparkvet/docs/rules/unbounded-collect.md"))).toBe(true);
  expect(existsSync(box.path("node_modules/sparkvet/server"))).toBe(false);
}

it("runs when installed from `npm pack`", { timeout: INSTALL_MILLISECONDS }, () => {
  installAndCheck((box) => `./${succeed(box, "npm", "pack", "--silent", HOME).trim()}`);
});

const isClone = existsSync(join(HOME, ".git"));

it.skipIf(!isClone)(
  "runs when installed from a git URL (skipped outside a clone)",
  { timeout: INSTALL_MILLISECONDS },
  () => {
    installAndCheck((box) => {
      // A repository of the work tree, so that uncommitted changes are tested too.
      const copy = join(box.outer, "copy");
      const files = succeed(
        box,
        "git",
        "-C",
        HOME,
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
      ).split("\0");
      for (const file of files) if (file && existsSync(join(HOME, file))) cpSync(join(HOME, file), join(copy, file));
      const git = [
        "-C",
        copy,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
      ];
      for (const step of [["init"], ["add", "."], ["commit", "--no-verify", "-m", "Copy"]])
        succeed(box, "git", ...git, ...step);
      return `git+${pathToFileURL(copy).href}`;
    });
  },
);
