import { findRule } from "../../engine";
import type { Level, RuleLevels } from "../../engine/finding";
import { reasonOf } from "../errors";
import { readIfPresent, readSource, statOf } from "../files";
import { below, child, moved, parentOf } from "../paths";
import {
  type Configuration,
  ConfigurationError,
  configurationOf,
  extended,
  type Layer,
  parseConfiguration,
} from "./configuration";
import { selectorsOf } from "./selectors";

/** `--select` and `--ignore`, as selectors. */
export interface Selection {
  readonly select?: readonly string[];
  readonly ignore?: readonly string[];
}

/** The configuration as it applies to one file. */
export interface FileConfiguration {
  readonly configuration: Configuration;
  /** What the configuration's globs are matched against. */
  readonly relativePath: string;
  /** Those that apply, the strongest first. */
  readonly layers: readonly Layer[];
}

/** A project that is a copy, at `top`, of an earlier state of the repository at `of`. */
export interface CopyOfCommit {
  readonly top: string;
  readonly of: string;
}

const NO_SECTION = "it has no [tool.sparkvet] section.";

export function isConfigurationFile(path: string): boolean {
  return /\/(sparkvet\.json|pyproject\.toml)$/.test(path);
}

export function configurationFileIn(folder: string): string | undefined {
  const [json, toml] = [child(folder, "sparkvet.json"), child(folder, "pyproject.toml")];
  if (statOf(json)) return json;
  // A mistake in a pyproject.toml that says nothing about sparkvet is not ours to report.
  return /tool\s*\.\s*"?sparkvet|^[ \t]*sparkvet\s*[.=]/m.test(readIfPresent(toml) ?? "") ? toml : undefined;
}

/** Finds the nearest configuration of each file. A broken one counts as empty, and is listed in `errors`. */
export class Configurations {
  readonly errors: ConfigurationError[] = [];
  /** What is odd in a configuration that still works. */
  readonly notes: { readonly path: string; readonly line: number; readonly problem: string }[] = [];
  /** Those that were read, extended ones included. */
  readonly files = new Set<string>();
  private readonly byFolder = new Map<string, Configuration>();
  private readonly chosen?: Configuration;

  /**
   * `file` replaces every other configuration; its globs are relative to its folder or, outside that, to `cwd`. The
   * configurations of a `copy` go by the paths of the original, so that those above and beside the repository hold too.
   */
  constructor(
    file?: string,
    private readonly cwd = "/",
    private readonly copy?: CopyOfCommit,
  ) {
    if (file === undefined) return;
    this.chosen = this.load(file);
    if (!this.chosen) this.errors.push(new ConfigurationError(file, undefined, NO_SECTION));
  }

  inFolder(folder: string): Configuration {
    return this.chosen ?? this.nearest(this.original(folder));
  }

  for(file: string): FileConfiguration {
    const path = this.original(file);
    const configuration = this.inFolder(parentOf(path));
    const relativePath =
      below(configuration.folder, path) ?? below(this.original(this.cwd), path) ?? path.replace(/^\//, "");
    return {
      configuration,
      relativePath,
      layers: configuration.layers.filter((layer) => layer.appliesTo(relativePath)).reverse(),
    };
  }

  /** Whether the configuration that applies to `path` could not be read. */
  isBroken(path: string): boolean {
    const { folder } = this.inFolder(parentOf(path));
    return this.errors.some((error) => parentOf(error.path) === folder);
  }

  isExcluded(path: string): boolean {
    const { configuration, relativePath } = this.for(path);
    return configuration.excludes(relativePath);
  }

  levels({ select, ignore }: Selection = {}): RuleLevels {
    const layersByPath = new Map<string, readonly Layer[]>();
    return (name, path) => {
      const rule = findRule(name);
      if (!rule) return "default";
      const selectors = selectorsOf(rule);
      const isIn = (list: readonly string[]): boolean => selectors.some((selector) => list.includes(selector));
      if ((ignore && isIn(ignore)) || (select && !isIn(select))) return "off";
      const layers = layersByPath.get(path) ?? this.for(path).layers;
      layersByPath.set(path, layers);
      // A category's level does not turn on the rules in it that are opt-in.
      const reaches = (selector: string, level: Level): boolean =>
        rule.level !== "off" || select !== undefined || selector === rule.name || level === "off";
      const configured = layers
        .flatMap((layer) => selectors.map((selector) => [selector, layer.rules.get(selector)] as const))
        .find(([selector, level]) => level !== undefined && reaches(selector, level))?.[1];
      if (configured !== undefined && !(configured === "off" && select?.includes(rule.name))) return configured;
      return select && rule.level === "off" ? "info" : "default";
    };
  }

  private nearest(folder: string): Configuration {
    let configuration = this.byFolder.get(folder);
    if (!configuration) {
      const earlier = this.copy && configurationFileIn(this.inCopy(folder));
      const file = earlier === undefined ? configurationFileIn(folder) : this.original(earlier);
      configuration =
        (file === undefined ? undefined : this.load(file)) ??
        (parentOf(folder) === folder ? configurationOf({}, folder) : this.nearest(parentOf(folder)));
      this.byFolder.set(folder, configuration);
    }
    return configuration;
  }

  private load(path: string): Configuration | undefined {
    try {
      return this.read(path, []);
    } catch (error) {
      this.errors.push(
        error instanceof ConfigurationError ? error : new ConfigurationError(path, undefined, reasonOf(error)),
      );
      return configurationOf({}, parentOf(path));
    }
  }

  /** With all that it extends. `extenders` are the files that led here. */
  private read(path: string, extenders: readonly string[]): Configuration | undefined {
    this.files.add(path);
    const parsed = this.parse(path);
    const own: Configuration | undefined = parsed && {
      ...parsed,
      layers: parsed.layers.map((layer) => ({ ...layer, versionFile: path, platformFile: path })),
    };
    for (const { keys, line } of own?.repeated ?? []) {
      const problem = `"${keys.join(".")}" is given twice. Both are read, and where they differ the later counts.`;
      this.notes.push({ path, line, problem });
    }
    return own?.extends.reduceRight((configuration, file) => {
      const fail = (problem: string): never => {
        throw new ConfigurationError(path, undefined, `extends: ${file}: ${problem}`);
      };
      if ([...extenders, path].includes(file)) fail("it extends this file in turn.");
      try {
        return extended(configuration, this.read(file, [...extenders, path]) ?? fail(NO_SECTION));
      } catch (error) {
        // A mistake in the other file breaks this one too, and is shown on the file that the user has in force.
        if (error instanceof ConfigurationError && error.path === path) throw error;
        return fail(
          error instanceof ConfigurationError
            ? error.message
                .slice(file.length + 1)
                .trim()
                .replace(/^\d/, "line $&")
            : reasonOf(error),
        );
      }
    }, own);
  }

  /** A commit that has no such file, or a broken one, is judged by today's. */
  private parse(path: string): Configuration | undefined {
    const parseFrom = (source: string): Configuration | undefined => parseConfiguration(path, readSource(source).text);
    if (!this.copy) return parseFrom(path);
    try {
      return parseFrom(this.inCopy(path)) ?? parseFrom(path);
    } catch {
      return parseFrom(path);
    }
  }

  private inCopy(path: string): string {
    return this.copy ? moved(path, this.copy.of, this.copy.top) : path;
  }

  private original(path: string): string {
    return this.copy ? moved(path, this.copy.top, this.copy.of) : path;
  }
}
