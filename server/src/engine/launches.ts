import { DECIDING_SETTINGS } from "../plan/settings";
import type { Launch, LaunchSetting } from "../source/document";
import { grouped } from "../source/groups";
import type { FileAnalysis } from "./analysis";

const CODE = /\.(py|scala|sc|sql|hql|ipynb)$/i;

/** The folders and the file's name without its extension. A workspace's notebook has none, and a class has dots. */
function partsOf(job: string): string[] {
  const isClass = /^[\w.]+$/.test(job) && !CODE.test(job);
  return isClass ? job.split(".") : job.replace(CODE, "").split("/");
}

function sharedEnd(a: readonly string[], b: readonly string[]): number {
  const differs = a.toReversed().findIndex((part, index) => part !== b.at(-1 - index));
  return differs < 0 ? a.length : differs;
}

/**
 * The file that a job's name means. Code is deployed under other folders than it is kept in, so unless the name leads
 * to a file from `from`, it is the one file whose path ends most like it.
 */
function fileOf(job: string, from: string, namesakes: readonly string[]): string | undefined {
  const wanted = partsOf(job);
  const near = from.split("/").slice(0, -1);
  for (const part of wanted) {
    if (part === "..") near.pop();
    else if (part !== ".") near.push(part);
  }
  const extension = CODE.exec(job)?.[0] ?? "";
  const ranked = namesakes
    .filter((path) => path.endsWith(extension))
    .map((path) => ({
      path,
      rank: partsOf(path).join("/") === near.join("/") ? Infinity : sharedEnd(wanted, partsOf(path)),
    }))
    .sort((a, b) => b.rank - a.rank);
  return ranked[0]?.rank === ranked[1]?.rank ? undefined : ranked[0]?.path;
}

/** The files that a pipeline's glob, such as `../src/**`, takes in. */
function filesMatching(glob: string, from: string, paths: readonly string[]): string[] {
  const parts = from.split("/").slice(0, -1);
  for (const part of glob.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  const pattern = parts
    .join("/")
    .replace(/\*\*\/?|\W/g, (text) => (text === "*" ? "[^/]*" : text.startsWith("*") ? ".*" : `\\${text}`));
  const matcher = new RegExp(`^${pattern}$`);
  return paths.filter((path) => matcher.test(path));
}

/** A target of a bundle gives its settings to the tasks of a job, which are written elsewhere. Each target is one way to start them. */
function withTargets(launch: Launch, all: readonly Launch[]): Launch[] {
  const { resource } = launch;
  const isAdded = (other: Launch): boolean =>
    other.job === "" && other.resource?.name === resource?.name && other.resource?.target !== undefined;
  const targets =
    resource && resource.target === undefined ? grouped(all.filter(isAdded), (each) => each.resource?.target) : [];
  const ways = Array.from(targets, ([, added]) => ({
    ...launch,
    settings: [launch, ...added].flatMap(({ settings }) => settings),
  }));
  return ways.length > 0 ? ways : [launch];
}

/** Where a job is started in several ways, a setting's value is known only if they all agree on it. */
function agreed(launches: readonly Launch[]): LaunchSetting[] {
  const byKey = launches.map(({ settings }) => new Map(settings.map((setting) => [setting.key, setting])));
  return [...new Map(byKey.flatMap((settings) => [...settings])).values()].map((setting) =>
    byKey.every((settings) => settings.get(setting.key)?.value === setting.value)
      ? setting
      : { ...setting, value: undefined },
  );
}

/** For each analysed file that another of its project starts or may configure, the settings that it runs with. */
export function launchedFiles(
  analyses: readonly FileAnalysis[],
  rootOf: (path: string) => string,
): Map<string, LaunchSetting[]> {
  const launchers = analyses.filter(({ launches }) => launches?.length).sort((a, b) => (a.path < b.path ? -1 : 1));
  const byName = new Map<string | undefined, string[]>();
  for (const { path } of launchers.length > 0 ? analyses : []) {
    const name = partsOf(path).at(-1);
    if (CODE.test(path) && !byName.get(name)?.push(path)) byName.set(name, [path]);
  }
  const byFile = new Map<string, Launch[]>();
  const loose: LaunchSetting[] = [];
  for (const { path, launches = [] } of launchers) {
    const near = (launches.some(({ resource }) => resource) ? launchers : []).flatMap((each) =>
      rootOf(each.path) === rootOf(path) ? (each.launches ?? []) : [],
    );
    for (const launch of launches) {
      const namesakes = (byName.get(partsOf(launch.job).at(-1)) ?? []).filter(
        (each) => each !== path && rootOf(each) === rootOf(path),
      );
      const files = launch.job.includes("*")
        ? filesMatching(launch.job, path, [...byName.values()].flat())
        : [fileOf(launch.job, path, namesakes) ?? []].flat();
      if (files.length === 0) loose.push(...launch.settings.filter(({ key }) => DECIDING_SETTINGS.test(key)));
      for (const file of files) byFile.set(file, [...(byFile.get(file) ?? []), ...withTargets(launch, near)]);
    }
  }
  const launched = new Map(Array.from(byFile, ([file, launches]) => [file, agreed(launches)]));
  for (const path of loose.length > 0 ? [...byName.values()].flat() : []) {
    const near = loose.filter((setting) => rootOf(setting.path) === rootOf(path));
    const own = launched.get(path);
    // A file that is started with no settings stays known as one that is started.
    if (near.length > 0 && own?.length !== 0)
      launched.set(path, [...near.map((setting) => ({ ...setting, forAnyJob: true })), ...(own ?? [])]);
  }
  return launched;
}
