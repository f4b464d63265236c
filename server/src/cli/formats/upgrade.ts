import type { Finding } from "../../engine/finding";
import { displayPath } from "../../workspace/paths";
import type { Report } from "../report";
import { plural, printable } from "../terminal";

const BREAKS = ["breaks-on-upgrade", "unsupported-on-connect", "ansi-null-check"];
const MOST_NAMES = 10;

function filesOf(findings: readonly { readonly path: string }[]): Set<string> {
  return new Set(findings.map(({ path }) => path));
}

/** Which Spark the code was judged for, and from where that is known. */
export function describeStanding({ standings, cwd }: Report): string[] {
  const from = (file: string | undefined): string =>
    file === undefined ? "" : ` (${printable(displayPath(file, cwd))})`;
  const taken = standings.map(({ sparkVersion, versionFile, platform, platformFile }) =>
    [
      sparkVersion === undefined ? "any version of Spark" : `Spark ${sparkVersion}${from(versionFile)}`,
      ...(platform === undefined ? [] : [`${platform}${from(platformFile)}`]),
    ].join(" on "),
  );
  const distinct = [...new Set(taken)];
  const isKnown = standings.some(({ sparkVersion, platform }) => sparkVersion ?? platform);
  return isKnown
    ? [
        `Judged for ${distinct.slice(0, 3).join("; ")}${distinct.length > 3 ? `; and ${distinct.length - 3} more` : ""}.`,
      ]
    : [];
}

/** What a move takes, for someone who has to plan it. */
export function describeUpgrade({ upgrade, gaps, skipped, cwd }: Report): string[] {
  if (!upgrade) return [];
  const { findings, jobs, targets } = upgrade;
  const breaking = findings.filter(({ rule }) => BREAKS.includes(rule));
  const throwing = findings.filter(({ rule }) => rule === "may-throw-under-ansi");
  const count = (what: string, some: readonly Finding[]): string =>
    some.length === 0
      ? `  ${what}: nothing found.`
      : `  ${what}: ${plural(some.length, "place")} in ${plural(filesOf(some).size, "file")}, ${some.filter(({ fixes }) => fixes.length > 0).length} with a fix.`;
  const open = filesOf([...breaking, ...throwing, ...gaps, ...skipped]);
  const ready = jobs
    .filter(({ files }) => !files.some((file) => open.has(file)))
    .map(({ path }) => printable(displayPath(path, cwd)));
  const names = `${ready.slice(0, MOST_NAMES).join(", ")}${ready.length > MOST_NAMES ? `, and ${ready.length - MOST_NAMES} more` : ""}`;
  const hasFixes = [...breaking, ...throwing].some(({ fixes }) => fixes.length > 0);
  return [
    "",
    `Moving to ${targets.map((target) => `Spark ${target === "connect" ? "Connect" : target}`).join(" and ")}:`,
    count("Breaks", breaking),
    count("May throw on some data", throwing),
    `  Ready, as far as the code shows: ${ready.length} of ${plural(jobs.length, "file")} with Spark code${ready.length > 0 ? `: ${names}` : "."}`,
    ...(hasFixes ? ["  Apply the fixes with --fix --unsafe-fixes --select upgrade,ansi-null-check."] : []),
  ];
}
