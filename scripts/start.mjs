// `npm start` shows sparkvet on the examples; `npm start -- PATH…` is `sparkvet check PATH…`.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { home } from "./setup.mjs";

const given = process.argv.slice(2);
// The examples are wrong on purpose, so their findings are no failure.
const args = given.length > 0 ? given : ["examples", "--fail-on", "never"];
const cwd = given.length > 0 ? (process.env.INIT_CWD ?? process.cwd()) : home;
const { status } = spawnSync(process.execPath, [join(home, "dist/sparkvet.js"), "check", ...args], {
  cwd,
  stdio: "inherit",
});
process.exitCode = status ?? 2;
