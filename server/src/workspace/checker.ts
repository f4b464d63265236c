import { Analyzer, type FileAnalysis } from "../engine";
import { kindOf } from "../source/kind";
import { reasonOf } from "./errors";
import { grammarsOf, type Installation } from "./installation";
import type { DiskProject } from "./project";

/** What came of one file: an analysis, or the reason why there is none. Plain data. */
export interface Outcome {
  readonly path: string;
  readonly analysis?: FileAnalysis;
  readonly failure?: string;
  /** The stamps of the file and then of its dependencies, as they were read for this analysis. */
  readonly stamps?: readonly string[];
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
      if (!stamped) return { path, analysis };
      const stamps = [path, ...analysis.dependencies].map((used) => project.stamp(used));
      return { path, analysis, stamps };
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
