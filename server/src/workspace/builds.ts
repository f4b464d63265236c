import { readdirSync } from "node:fs";
import { versionAtLeast, type Platform } from "../spark/data/environment";
import { readIfPresent, statOf } from "./files";
import { child, parentOf } from "./paths";

/** What a project's build files say about where its code runs. */
export interface Target {
  readonly sparkVersion?: string;
  readonly oldestSpark?: string;
  readonly platform?: Platform;
}

const BUILD_FILE =
  /^(.*(requirements|constraints).*\.(txt|in)|Dockerfile|pyproject\.toml|setup\.(py|cfg)|Pipfile|environment\.ya?ml|(poetry|uv)\.lock|build\.(sbt|sc|mill)|pom\.xml|build\.gradle(\.kts)?|gradle\.properties|databricks\.ya?ml)$/;
const IN_REQUIREMENTS = /(^|\/)requirements\/[^/]+\.(txt|in)$/;

/** The first Databricks Runtime of each Spark version, newest first. */
const RUNTIMES: readonly (readonly [number, string])[] = [
  [17, "4.0"],
  [14, "3.5"],
  [13, "3.4"],
  [11, "3.3"],
  [10, "3.2"],
];
const NEWEST_KNOWN_RUNTIME = 17;

export function isBuildFile(path: string): boolean {
  return BUILD_FILE.test(path.slice(path.lastIndexOf("/") + 1)) || IN_REQUIREMENTS.test(path);
}

function minorOf(version: string): string {
  return version.split(".").slice(0, 2).join(".");
}

/** The version that a requirement allows, if it allows only one minor version. `>=3.3` alone determines nothing. */
function pinnedBy(specifier: string): string | undefined {
  const exact = /^(?:={1,3}\s*)?(\d+\.\d+(?:\.\d+)?)(?:\.\*)?$/.exec(specifier)?.[1];
  const compatible = /^(?:~=\s*(?=\d+\.\d+\.\d)|~(?=\d))(\d+\.\d+)/.exec(specifier)?.[1];
  if (exact ?? compatible) return exact ?? compatible;
  const [, major, minor] = />=?\s*(\d+)\.(\d+)/.exec(specifier) ?? [];
  const upper = /<\s*(\d+\.\d+)(?:\.0)?(?![.\d])/.exec(specifier)?.[1];
  return major && upper === `${major}.${Number(minor) + 1}` ? `${major}.${minor ?? ""}` : undefined;
}

/** The oldest version that a requirement allows. With only an upper bound, the newest below it, which is what gets installed. */
function oldestOf(specifier: string): string | undefined {
  const lower = /(?:>=?|~=?|\^|==)\s*(\d+(?:\.\d+)?)/.exec(specifier)?.[1];
  const [, inclusive, major, minor = "0", patch = "0"] = /<(=?)\s*(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(specifier) ?? [];
  if (lower !== undefined || major === undefined) return lower;
  if (inclusive || patch !== "0") return `${major}.${minor}`;
  return minor === "0" ? `${Number(major) - 1}.99` : `${major}.${Number(minor) - 1}`;
}

function pythonSpecifiers(text: string): string[] {
  const patterns = [
    /(?<![\w-])pyspark(?:\[[^[\]]*\])?[ \t]*\(?((?:[=<>~!]={0,2}[ \t]*\d[\d.*]*[ \t,]*)+)/gi,
    /^pyspark[ \t]*=[ \t]*(?:\{[^}\n]*version[ \t]*=[ \t]*)?["']([^"']+)["']/gm,
  ];
  return patterns.flatMap((pattern) =>
    [...text.matchAll(pattern)].map((match) => (match[1] ?? "").replace(/(?<![\s,])[\s,]+$/, "")),
  );
}

function jvmVersions(text: string): string[] {
  const patterns = [
    /"org\.apache\.spark"\s*%%?\s*(?:s?"spark-[^"]*"|\w+)\s*%\s*(?:s?")?([\w.${}]+)/g,
    /org\.apache\.spark::?spark-(?:core|sql)[^:\s]*:([\w.${}]+)/g,
    /<artifactId>spark-(?:core|sql)_[^<]*<\/artifactId>\s*<version>([^<]+)</g,
    /<spark\.version>([^<]+)</g,
  ];
  return patterns
    .flatMap((pattern) => [...text.matchAll(pattern)].map((match) => match[1] ?? ""))
    .flatMap((written) => {
      if (/^\d/.test(written)) return /^\d+\.\d+(\.\d+)?/.exec(written)?.[0] ?? [];
      const name = written.replace(/[^\w.]|\.value$/g, "").replaceAll(".", "\\.");
      const definition = new RegExp(
        `(?<![\\w.])${name}(?:>|\\s*(?::\\s*String\\s*)?:?=\\s*["']?)(\\d+\\.\\d+(?:\\.\\d+)?)`,
        "g",
      );
      return name ? [...text.matchAll(definition)].map((match) => match[1] ?? "") : [];
    });
}

function runtimeVersions(text: string): string[] {
  return [...text.matchAll(/(?:spark_version:\s*["']?|databricks-connect\s*[=~]=\s*)(\d+)\.\d/g)].flatMap((match) => {
    const runtime = Number(match[1]);
    return runtime > NEWEST_KNOWN_RUNTIME ? [] : (RUNTIMES.find(([first]) => runtime >= first)?.[1] ?? []);
  });
}

/** From the build files of one folder, by name. Files that disagree determine nothing. */
export function targetOf(files: ReadonlyMap<string, string>): Target {
  if (files.size === 0) return {};
  const textOf = (pattern: RegExp): string =>
    [...files]
      .flatMap(([name, text]) => (pattern.test(name) ? [text] : []))
      .join("\n")
      .replace(/\r\n?/g, "\n")
      .replace(/<!--[^]*?(?:-->|(?![^]))|(?:^|[ \t])(?:#|\/\/).*/gm, "");
  const declared = textOf(/(?<!\.lock)$/);
  const locked = [...textOf(/\.lock$/).matchAll(/^name = "pyspark"\nversion = "([\d.]+)"/gm)].map(
    (match) => match[1] ?? "",
  );
  const specifiers = pythonSpecifiers(declared);
  const stated = [
    ...specifiers.flatMap((each) => pinnedBy(each) ?? []),
    ...jvmVersions(declared),
    ...runtimeVersions(declared),
  ];
  const versions = stated.length > 0 ? stated : locked;
  const allowed = [...versions, ...specifiers.flatMap((each) => oldestOf(each) ?? [])];
  const oldest = allowed.reduce<string | undefined>((a, b) => (versionAtLeast(a, b) === false ? a : b), undefined);
  const bundle = files.has("databricks.yml") || files.has("databricks.yaml");
  return {
    sparkVersion:
      new Set(versions).size === 1
        ? versions[0]
        : new Set(versions.map(minorOf)).size === 1
          ? minorOf(versions[0] ?? "")
          : undefined,
    oldestSpark: oldest ?? (declared.includes("org.apache.spark") ? "0" : undefined),
    platform:
      bundle || /\bdatabricks-connect\b/.test(declared)
        ? "databricks"
        : /\baws-glue-libs\b|AWSGlueETL/.test(declared)
          ? "glue"
          : undefined,
  };
}

/** Finds each folder's target in the nearest build files that tell, up to the project's root. */
export class Builds {
  private readonly byFolder = new Map<string, Target>();

  targetFor(folder: string, root: string): Target {
    let target = this.byFolder.get(folder);
    if (!target) {
      const own = targetOf(buildFilesIn(folder));
      const outer = folder.length > root.length ? this.targetFor(parentOf(folder), root) : {};
      target = {
        sparkVersion: own.sparkVersion ?? (own.oldestSpark && own.oldestSpark !== "0" ? undefined : outer.sparkVersion),
        oldestSpark: own.oldestSpark ?? outer.oldestSpark,
        platform: own.platform ?? outer.platform,
      };
      this.byFolder.set(folder, target);
    }
    return target;
  }
}

function buildFilesIn(folder: string): Map<string, string> {
  try {
    const own = readdirSync(folder);
    const split = child(folder, "requirements");
    const inner = own.includes("requirements") && statOf(split)?.isDirectory() ? readdirSync(split) : [];
    const names = [...own, ...inner.map((name) => `requirements/${name}`)].filter(isBuildFile);
    return new Map(names.map((name) => [name, readIfPresent(child(folder, name)) ?? ""]));
  } catch {
    return new Map();
  }
}
