import type { Severity } from "../../engine/finding";
import { FAIL_LEVELS, type FailLevel, upgradeTargetOf } from "../../workspace/config/configuration";
import { Field } from "../../workspace/config/fields";
import type { Selection } from "../../workspace/config/lookup";
import { selectorNamed, unknownSelector } from "../../workspace/config/selectors";
import { InputError } from "../../workspace/errors";
import { Arguments } from "../arguments";
import { tell } from "../terminal";

const FORMATS = ["text", "concise", "json", "sarif", "github", "gitlab"] as const;
export type Format = (typeof FORMATS)[number];

/** What the command line of `check` asks for. */
export interface CheckOptions {
  readonly paths: readonly string[];
  readonly format: Format;
  readonly statistics: boolean;
  readonly selection: Selection;
  readonly minLevel: Severity;
  /** If absent, the configuration decides. */
  readonly failOn?: FailLevel;
  readonly failOnUnchecked: boolean;
  readonly fix: boolean;
  readonly diff: boolean;
  readonly unsafe: boolean;
  readonly cache: boolean;
  readonly configurationFile?: string;
  readonly baseline?: string;
  /** Neither the flag's baseline nor the configuration's is read. */
  readonly withoutBaseline: boolean;
  readonly newBaseline?: string;
  readonly since?: string;
  readonly upgradeTo?: readonly string[];
  /** The file that standard input stands for. */
  readonly stdinFile?: string;
}

/** Pairs of options, and why they cannot go together. */
const CONFLICTS = [
  ["--diff", "--write-baseline", "changes nothing"],
  ["--diff", "--statistics", "prints a patch"],
  ["--since", "--write-baseline", "hides the old findings"],
  ["--stdin-filename", "--write-baseline", "checks text that is in no file"],
  ["--no-baseline", "--baseline", "reads none"],
] as const;

function selectors(given: Arguments, name: string): string[] | undefined {
  return given.list(name)?.map((written) => {
    const selector = selectorNamed(written);
    if (selector === undefined) throw new InputError(`${name}: ${unknownSelector(written)}`);
    return selector;
  });
}

function pathsOf({ positionals }: Arguments, stdinFile: string | undefined): readonly string[] {
  if (stdinFile === undefined) {
    if (positionals.includes("-")) throw new InputError("to check standard input, name it with --stdin-filename PATH.");
    return positionals.length > 0 ? positionals : ["."];
  }
  if (positionals.some((path) => path !== "-"))
    throw new InputError("--stdin-filename checks standard input, so it cannot go with other paths.");
  return [];
}

export function checkOptions(args: readonly string[]): CheckOptions {
  const given = new Arguments(args, {
    flags: ["--fix", "--unsafe-fixes", "--diff", "--no-cache", "--statistics", "--fail-on-unchecked", "--no-baseline"],
    values: [
      ...["--format", "--select", "--ignore", "--min-level", "--fail-on", "--config"],
      ...["--baseline", "--write-baseline", "--since", "--upgrade-to", "--stdin-filename"],
    ],
  });
  const format = given.choice("--format", FORMATS);
  const [diff, unsafe, statistics] = [given.has("--diff"), given.has("--unsafe-fixes"), given.has("--statistics")];
  if (diff && format !== "text")
    throw new InputError(`--diff prints a patch, so it cannot go with --format ${format}.`);
  if (statistics && !["text", "concise", "json"].includes(format))
    throw new InputError(`--statistics prints text or JSON, so it cannot go with --format ${format}.`);
  for (const [one, other, why] of CONFLICTS)
    if (given.has(one) && given.has(other)) throw new InputError(`${one} ${why}, so it cannot go with ${other}.`);
  if (unsafe && !diff && !given.has("--fix")) tell("sparkvet: --unsafe-fixes does nothing without --fix or --diff.");
  const stdinFile = given.value("--stdin-filename");
  return {
    paths: pathsOf(given, stdinFile),
    format,
    statistics,
    selection: { select: selectors(given, "--select"), ignore: selectors(given, "--ignore") },
    minLevel: given.choice("--min-level", ["info", "warning", "error"]),
    failOn: given.has("--fail-on") ? given.choice("--fail-on", FAIL_LEVELS) : undefined,
    failOnUnchecked: given.has("--fail-on-unchecked"),
    fix: given.has("--fix"),
    diff,
    unsafe,
    cache: !given.has("--no-cache"),
    configurationFile: given.value("--config"),
    baseline: given.value("--baseline"),
    withoutBaseline: given.has("--no-baseline") || given.has("--write-baseline"),
    newBaseline: given.value("--write-baseline"),
    since: given.value("--since"),
    upgradeTo: given.list("--upgrade-to")?.map((target) => upgradeTargetOf(new Field(target, ["--upgrade-to"]))),
    stdinFile,
  };
}
