import { readdirSync } from "node:fs";
import { posix } from "node:path";
import picomatch from "picomatch";
import { versionAtLeast, type Platform } from "../spark/data/environment";
import { readIfPresent, statOf } from "./files";
import { child, parentOf } from "./paths";

/** What a project's build files say about where its code runs. */
export interface Target {
  readonly sparkVersion?: string;
  readonly oldestSpark?: string;
  readonly platform?: Platform;
  /** The files that tell. */
  readonly versionFile?: string;
  readonly platformFile?: string;
}

const BUILD_FILE =
  /^(.*(requirements|constraints).*\.(txt|in)|Dockerfile|pyproject\.toml|setup\.(py|cfg)|Pipfile|environment\.ya?ml|(poetry|uv)\.lock|build\.(sbt|sc|mill)|pom\.xml|build\.gradle(\.kts)?|gradle\.properties|databricks\.ya?ml)$/;
const IN_REQUIREMENTS = /(^|\/)requirements\/[^/]+\.(txt|in)$/;

/** The first Databricks Runtime of each Spark version, newest first. */
const RUNTIMES: readonly (readonly [number, string])[] = [
  [18, "4.1"],
  [17, "4.0"],
  [14, "3.5"],
  [13, "3.4"],
  [11, "3.3"],
  [10, "3.2"],
];
const NEWEST_KNOWN_RUNTIME = 18;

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
  const pinned = [...text.matchAll(/(?:spark_version:\s*["']?|databricks-connect\s*[=~]=\s*)(\d+)\.[\dx*]/g)];
  // A range counts if it stays within one major version.
  const ranges = [...text.matchAll(/databricks-connect\s*>=?\s*(\d+)[\d.]*\s*,\s*<=?\s*(\d+)([\d.]*)/g)].filter(
    ([, from, to, rest = ""]) => from === to || (Number(to) === Number(from) + 1 && /^[.0]*$/.test(rest)),
  );
  return [...pinned, ...ranges].flatMap((match) => {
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
      const files = buildFilesIn(folder);
      const own = targetOf(files);
      const teller = (fact: keyof Target): string | undefined => {
        const found = own[fact] && [...files].find((file) => targetOf(new Map([file]))[fact]);
        return found ? child(folder, found[0]) : undefined;
      };
      const outer = folder.length > root.length ? this.targetFor(parentOf(folder), root) : {};
      target = {
        sparkVersion: own.sparkVersion ?? (own.oldestSpark && own.oldestSpark !== "0" ? undefined : outer.sparkVersion),
        oldestSpark: own.oldestSpark ?? outer.oldestSpark,
        platform: own.platform ?? outer.platform,
        versionFile: own.sparkVersion ? teller("sparkVersion") : outer.versionFile,
        platformFile: own.platform ? teller("platform") : outer.platformFile,
      };
      this.byFolder.set(folder, target);
    }
    return target;
  }
}

/** The files that a bundle takes in by its `include`, from its own folder. */
function includedBy(folder: string, bundle: string): string[] {
  const [, block = ""] = /^include:[ \t]*(\[[^\]]*\]|(?:\s*(?:-|#).*)*)/m.exec(bundle) ?? [];
  const globs = (block.replace(/#.*/g, "").match(/[\w.*/][\w.*/-]*/g) ?? []).map((glob) => glob.replace(/^\.\//, ""));
  const isIncluded = picomatch(globs);
  const starts = new Set(globs.map((glob) => glob.replace(/\*.*/, "").replace(/\/?[^/]*$/, "")));
  return [...starts].flatMap((start) => {
    const recursive = globs.some((glob) => glob.startsWith(start) && /\*.*\//.test(glob));
    const inner = statOf(child(folder, start))?.isDirectory()
      ? readdirSync(child(folder, start), { recursive, encoding: "utf8" })
      : [];
    return inner.map((name) => posix.join(start, name.replaceAll("\\", "/"))).filter((name) => isIncluded(name));
  });
}

/** Their texts, by their paths from the folder. */
export function buildFilesIn(folder: string): Map<string, string> {
  try {
    const own = readdirSync(folder);
    const split = child(folder, "requirements");
    const inner = own.includes("requirements") && statOf(split)?.isDirectory() ? readdirSync(split) : [];
    const names = [...own, ...inner.map((name) => `requirements/${name}`)].filter(isBuildFile);
    const bundle = names.find((name) => name.startsWith("databricks."));
    if (bundle) names.push(...includedBy(folder, readIfPresent(child(folder, bundle)) ?? ""));
    return new Map(names.map((name) => [name, readIfPresent(child(folder, name)) ?? ""]));
  } catch {
    return new Map();
  }
}
