import { Analyzer, type FileAnalysis } from "../engine";
import { kindOf } from "../source/kind";
import { reasonOf } from "./errors";
import { type Input, inputsOf } from "./inputs";
import { grammarsOf, type Installation } from "./installation";
import type { DiskProject } from "./project";

/** What came of one file: an analysis, or the reason why there is none. Plain data. */
export interface Outcome {
  readonly path: string;
  readonly analysis?: FileAnalysis;
  readonly failure?: string;
  /** The file and its dependencies, as they were read for this analysis. */
  readonly inputs?: readonly Input[];
  /** The digest of what it was told of its tables. */
  readonly tables?: string;
}

/** Analyses one file at a time on this thread, and never throws. */
export class Checker {
  readonly analyzer: Analyzer;

  constructor(
    readonly installation: Installation,
    readonly project: DiskProject,
  ) {
    this.analyzer = new Analyzer(grammarsOf(installation), project);
  }

  async check(path: string, { stamped = false } = {}): Promise<Outcome> {
    const { project } = this;
    project.trim();
    const failure = project.failure(path);
    if (failure !== undefined) return { path, failure };
    try {
      const analysis = await this.analyzer.analyze(path);
      return {
        path,
        analysis,
        tables: project.tablesDigest(path),
        inputs: stamped ? inputsOf(analysis, project, this.analyzer) : undefined,
      };
    } catch (error) {
      return { path, failure: `internal error: ${reasonOf(error)}` };
    }
  }
}

export function analysesOf(outcomes: Iterable<Outcome>): FileAnalysis[] {
  return Array.from(outcomes).flatMap((outcome) => outcome.analysis ?? []);
}

/** Whether a file's result can depend on which Scala files exist and what they declare. */
export function mayHoldScala(path: string, project: DiskProject): boolean {
  return kindOf(path) === "scala" || project.document(path)?.units.some((unit) => unit.language === "scala") === true;
}
