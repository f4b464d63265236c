// Writes server/src/spark/data/api.json from real releases of pyspark: `npm run api`.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { versionAtLeast } from "../../server/src/spark/data/environment";
import {
  CACHE,
  prepareEnvironment,
  pythonOf,
  SPARK_VERSIONS,
  type SparkVersion,
  variablesOf,
} from "../../test/spark/environments";

/** The last release of each minor version. */
const RELEASES = ["3.0.3", "3.1.3", "3.2.4", "3.3.4", "3.4.4", "3.5.10", "4.0.6", "4.1.4", "4.2.1", "4.3.0"];
/** Its Python can import all of them. */
const HOST = "3.5.10";

type ByMember = Readonly<Record<string, Readonly<Record<string, readonly string[] | undefined>> | undefined>>;

interface Probed {
  readonly refused: ByMember;
  readonly words: Readonly<Record<string, readonly string[]>>;
  readonly pandas: readonly string[];
  readonly removedSettings: object;
}

/** The folder with a release's Python files. */
function sourcesOf(release: string): string {
  const folder = join(CACHE, "sources");
  const name = `pyspark-${release}`;
  if (!existsSync(join(folder, name))) {
    mkdirSync(folder, { recursive: true });
    const options = { cwd: folder, stdio: "inherit" } as const;
    execFileSync(
      pythonOf(HOST),
      ["-m", "pip", "download", "--quiet", "--no-deps", "--no-cache-dir", `pyspark==${release}`],
      options,
    );
    execFileSync("tar", ["xzf", `${name}.tar.gz`, `${name}/pyspark`], options);
    rmSync(join(folder, `${name}.tar.gz`));
  }
  return join(folder, name);
}

function membersOf(release: string): ByMember {
  const args = [join(__dirname, "members.py"), ...(versionAtLeast(release, "3.5") ? ["--pandas"] : [])];
  const env = { ...variablesOf(HOST), PYTHONPATH: sourcesOf(release) };
  return JSON.parse(execFileSync(pythonOf(HOST), args, { env, encoding: "utf8" })) as ByMember;
}

function probe(version: SparkVersion): Probed {
  const file = join(CACHE, `${version}-arguments.json`);
  execFileSync(pythonOf(version), [join(__dirname, "arguments.py"), file], {
    env: variablesOf(version),
    stdio: "inherit",
  });
  return JSON.parse(readFileSync(file, "utf8")) as Probed;
}

/** The parameters in the first version and in each that changes them; null from a version that drops the member. */
function historyOf(dumps: readonly ByMember[], owner: string, name: string): Record<string, string | null> {
  const history: Record<string, string | null> = {};
  let last: string | null = null;
  for (const [index, dump] of dumps.entries()) {
    const now = dump[owner]?.[name]?.join(" ") ?? null;
    if (now !== last) history[RELEASES[index]?.replace(/\.\d+$/, "") ?? ""] = now;
    last = now;
  }
  return history;
}

function keysOf(objects: readonly (object | undefined)[]): string[] {
  return [...new Set(objects.flatMap((each) => Object.keys(each ?? {})))].sort();
}

/** One line for each entry, so that a new Spark gives a diff that can be read. */
function lines(entries: readonly (readonly [string, unknown])[]): string {
  return `{\n${entries.map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`).join(",\n")}\n}`;
}

async function main(): Promise<void> {
  for (const version of SPARK_VERSIONS) await prepareEnvironment(version);
  const dumps = RELEASES.map(membersOf);
  const probes = SPARK_VERSIONS.map(probe);
  const members = keysOf(dumps).map((owner) => {
    const names = keysOf(dumps.map((dump) => dump[owner]));
    return `${JSON.stringify(owner)}:${lines(names.map((name) => [name, historyOf(dumps, owner, name)]))}`;
  });
  const refused = keysOf(probes.map((each) => each.refused)).flatMap((owner) =>
    keysOf(probes.map((each) => each.refused[owner])).flatMap((name) => {
      const byVersion = [...new Set(probes.flatMap((each) => each.refused[owner]?.[name]?.join() ?? []))];
      return /\w/.test(byVersion.join()) ? [[`${owner}.${name}`, byVersion.join(" ")] as const] : [];
    }),
  );
  const words = keysOf(probes.map((each) => each.words)).map(
    (kind) => [kind, [...new Set(probes.flatMap((each) => each.words[kind] ?? []))].join(" ")] as const,
  );
  const parts = {
    versions: JSON.stringify(RELEASES.map((release) => release.replace(/\.\d+$/, ""))),
    members: `{\n${members.join(",\n")}\n}`,
    refused: lines(refused),
    words: lines(words),
    pandas: JSON.stringify([...new Set(probes.flatMap((each) => each.pandas))].sort().join(" ")),
    removedSettings: lines(Object.entries(probes.at(-1)?.removedSettings ?? {}).sort()),
  };
  const text = Object.entries(parts).map(([key, value]) => `"${key}":${value}`);
  writeFileSync(join(__dirname, "../../server/src/spark/data/api.json"), `{\n${text.join(",\n")}\n}\n`);
}

void main();
