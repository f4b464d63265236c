import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, lstatSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { COLLECT, HOME, Sandbox } from "../cli/sandbox";

const INSTALL_MILLISECONDS = 600_000;

function succeed(box: Sandbox, command: string, ...args: string[]): string {
  const { code, out, err } = box.spawn(command, args);
  expect(code, `${command} ${args.join(" ")}\n${err}`).toBe(0);
  return out;
}

function newProject(): Sandbox {
  const query = "-- Databricks notebook source\nINSERT INTO b SELECT * FROM a ORDER BY id\n";
  const scala =
    'import org.apache.spark.sql._\nobject A { def f(s: SparkSession) = println(s.table("t").collect()) }\n';
  return new Sandbox({ "package.json": { private: true }, "a.py": COLLECT, "b.scala": scala, "c.sql": query });
}

function expectToCheck(box: Sandbox, command: string, env = {}): void {
  const { code, out, err } = box.spawn(command, ["check", "--format", "github"], env);
  expect([code, out.match(/(?<=file=)[^,]+/g)], err).toEqual([1, ["a.py", "b.scala", "c.sql"]]);
}

function npmInstall(box: Sandbox, ...args: string[]): void {
  succeed(box, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...args);
}

/** A repository of the work tree, so that uncommitted changes are tested too. */
function gitUrl(box: Sandbox): string {
  const copy = join(box.outer, "copy");
  const files = succeed(box, "git", "-C", HOME, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0"))
    if (file && existsSync(join(HOME, file))) cpSync(join(HOME, file), join(copy, file));
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "--no-verify", "-m", "Copy"]])
    succeed(box, "git", "-C", copy, ...settings.flatMap((setting) => ["-c", setting]), ...step);
  return `git+${pathToFileURL(copy).href}`;
}

it("runs when installed from `npm pack`", { timeout: INSTALL_MILLISECONDS }, () => {
  const box = newProject();
  npmInstall(box, `./${succeed(box, "npm", "pack", "--silent", HOME).trim()}`);
  expectToCheck(box, box.path("node_modules/.bin/sparkvet"));
  expect(existsSync(box.path("node_modules/sparkvet/docs/rules/unbounded-collect.md"))).toBe(true);
  expect(existsSync(box.path("node_modules/sparkvet/server"))).toBe(false);
});

it.skipIf(!existsSync(join(HOME, ".git")))(
  "runs when installed globally from a git URL (skipped outside a clone)",
  { timeout: INSTALL_MILLISECONDS },
  () => {
    const box = newProject();
    const prefix = join(box.outer, "global");
    npmInstall(box, "--global", "--prefix", prefix, gitUrl(box));
    expect(lstatSync(join(prefix, "lib/node_modules/sparkvet")).isDirectory()).toBe(true);
    expectToCheck(box, join(prefix, "bin/sparkvet"));
  },
);

it("checks and serves from a wheel, with no Node on the PATH", { timeout: INSTALL_MILLISECONDS }, () => {
  const box = newProject();
  const wheel = succeed(box, join(HOME, "node_modules/.bin/tsx"), join(HOME, "scripts/wheel.ts"), box.outer).trim();
  const bytes = readFileSync(wheel);
  const elsewhere = box.spawn(join(HOME, "node_modules/.bin/tsx"), [join(HOME, "scripts/wheel.ts"), box.outer], {
    TZ: "Asia/Tokyo",
  });
  expect([elsewhere.code, readFileSync(wheel).equals(bytes)]).toEqual([0, true]);
  const bin = join(box.outer, "venv/bin");
  succeed(box, "python3", "-m", "venv", dirname(bin));
  succeed(box, join(bin, "pip"), "install", "--quiet", "--no-compile", wheel);
  expect(box.spawn("node", ["--version"], { PATH: bin }).code).toBeNull();
  expectToCheck(box, "sparkvet", { PATH: bin });

  const input = [
    { id: 1, method: "initialize", params: { capabilities: {} } },
    { id: 2, method: "shutdown" },
  ].map((message) => JSON.stringify({ jsonrpc: "2.0", ...message }));
  const server = spawn("sparkvet", ["lsp"], { env: { ...box.env, PATH: bin } });
  server.stdin.write(input.map((text) => `Content-Length: ${text.length}\r\n\r\n${text}`).join(""));
  let answers = "";
  server.stdout.on("data", (chunk) => (answers += chunk).includes('"id":2') && server.stdin.end());
  return once(server, "close").then(() => expect(answers).toContain('"serverInfo":{"name":"sparkvet"'));
});
