import { isatty } from "node:tty";
import { isMainThread } from "node:worker_threads";
import { InputError } from "../workspace/errors";
import type { Installation } from "../workspace/installation";
import { didYouMean } from "../workspace/spelling";
import { HELP } from "./help";
import { print, tell } from "./terminal";

export { loadedGrammars } from "../workspace/installation";

/** Resolves with the exit code. */
type Command = (args: readonly string[], installation: Installation) => number | Promise<number>;

/** Imported on need, so that one command does not pay for setting up another. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ["check", async () => (await import("./commands/check")).check],
  ["rules", async () => (await import("./commands/rules")).rules],
  ["explain", async () => (await import("./commands/explain")).explain],
  ["plan", async () => (await import("./commands/plan")).plan],
  ["columns", async () => (await import("./commands/columns")).columns],
  ["tables", async () => (await import("./commands/tables")).tables],
  ["runs", async () => (await import("./commands/runs")).runs],
  ["cluster", async () => (await import("./commands/cluster")).cluster],
]);

async function run(args: readonly string[], installation: Installation): Promise<number> {
  const [name, ...rest] = args;
  const options = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (name === undefined || name === "help" || options.includes("--help") || options.includes("-h")) {
    if (name === undefined) for (const line of HELP.trimEnd().split("\n")) tell(line);
    else print(HELP);
    return name === undefined ? 2 : 0;
  }
  if (["--version", "-V", "-v", "version"].includes(name)) {
    print(`sparkvet ${installation.version}\n`);
    return 0;
  }
  const command = await COMMANDS.get(name)?.();
  if (command) return command(rest, installation);
  const hint = didYouMean(name, [...COMMANDS.keys(), "lsp"]) || ` To check a path, run \`sparkvet check ${name}\`.`;
  throw new InputError(`unknown command "${name}".${hint}`);
}

export function main(args: string[], installation: Installation): void {
  if (!isMainThread) return void import("../workspace/worker").then((worker) => worker.serveWorker());
  // Stays in place if the run never comes to an end of its own.
  process.exitCode = 2;
  run(args, installation).then(
    (code) => {
      process.exitCode = code;
      // Node would wait for the background compilers, whose work is of no use now.
      if (!isatty(1) && !isatty(2)) process.exit();
      process.stdout.write("", () => process.stderr.write("", () => process.exit()));
    },
    (error: unknown) => {
      if (error instanceof InputError) return tell(`sparkvet: ${error.message}`);
      const details = error instanceof Error ? (error.stack ?? error.message) : String(error);
      for (const line of `sparkvet: internal error: ${details}`.split("\n")) tell(line);
    },
  );
}
