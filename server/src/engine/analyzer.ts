import { interpret, type Interpretation } from "../flow/interpret";
import { FOREIGN_ROOT, type Host } from "../flow/machine";
import { bucketedTables } from "../rules/storage/bucket-count-mismatch";
import type { SourceDocument } from "../source/document";
import type { GrammarSource } from "../syntax/grammars";
import { LimitError } from "../syntax/tree";
import type { FileAnalysis } from "./analysis";
import { checkPlan } from "./check";
import { describePlan } from "./describe";
import { mentions } from "./mentions";
import type { PlanOutline } from "./outline";
import { Programs } from "./programs";
import type { Project } from "./project";
import { mayHoldSpark } from "./relevance";
import { LIBRARY_PACKAGE, ScalaIndex } from "./scala-index";
import { suppressionsIn } from "./suppression";

/** Takes files from source to findings. It does no I/O of its own. */
export class Analyzer {
  private readonly programs: Programs;
  private readonly scalaIndexes = new Map<string, ScalaIndex>();

  constructor(
    grammars: GrammarSource,
    private readonly project: Project,
  ) {
    this.programs = new Programs(grammars);
  }

  async analyze(path: string): Promise<FileAnalysis> {
    const dependencies = new Set<string>();
    const result = {
      path,
      touches: [],
      problems: [],
      syntaxErrors: 0,
      candidates: [],
      suppressions: [],
      reached: [],
      tables: [],
    };
    const finish = (parts: Partial<FileAnalysis>): FileAnalysis => ({
      ...result,
      ...parts,
      dependencies: [...dependencies].filter((each) => each !== path),
    });
    const document = this.project.document(path);
    if (!document) return finish({});
    const host = this.hostFor(document, dependencies);
    const { testCode } = this.project.environment(path);
    if (!mayHoldSpark(host, document, !testCode)) return finish({});
    await this.programs.start();
    try {
      const programs = host.programs(document);
      const { plan, reached } = this.interpret(host, document, false);
      const { candidates, problems } = checkPlan(plan, document, (each) => host.programs(each));
      const calls = [...reached].flatMap(([root, keys]) => (root === FOREIGN_ROOT ? [] : [[root, [...keys]] as const]));
      const touched = [
        ...candidates.map((each) => each.path),
        ...calls.flatMap(([, keys]) => keys.map((key) => key.slice(0, key.lastIndexOf("#")))),
      ];
      return finish({
        candidates,
        problems,
        touches: [...new Set(touched)].filter((each) => each !== path),
        syntaxErrors: programs.reduce((sum, program) => sum + program.errors.length, 0),
        suppressions: suppressionsIn(document, programs),
        reached: calls,
        tables: testCode ? [] : bucketedTables(plan),
      });
    } catch (error) {
      if (error instanceof LimitError) return finish({ skipped: error.message });
      if (error instanceof RangeError) return finish({ skipped: "nested too deeply to analyse" });
      return finish({ skipped: `internal error: ${error instanceof Error ? error.message : String(error)}` });
    }
  }

  async outline(path: string): Promise<PlanOutline> {
    const document = this.project.document(path);
    if (!document) return { steps: [], references: [] };
    await this.programs.start();
    return describePlan(this.interpret(this.hostFor(document, new Set()), document, true), document);
  }

  private interpret(host: Host, document: SourceDocument, keepReferences: boolean): Interpretation {
    return interpret(host, document, this.project.environment(document.path), keepReferences);
  }

  /** One analysis sees each file in one state, and notes every file that it asks about. */
  private hostFor(checked: SourceDocument, dependencies: Set<string>): Host {
    const { project, programs } = this;
    const lowered = new Map<string, ReturnType<Host["programs"]>>();
    const documents = new Map<string, SourceDocument | undefined>([[checked.path, checked]]);
    let index: ScalaIndex | undefined;
    this.scalaIndexes
      .get(project.root(checked.path))
      ?.update(checked.path, /\.scala$/i.test(checked.path) ? checked.text : "");
    return {
      programs(document) {
        let known = lowered.get(document.path);
        try {
          known ??= programs.of(document);
        } catch (error) {
          // An imported file that is over the limits is reported when it is checked itself.
          if (document === checked || !(error instanceof LimitError)) throw error;
        }
        lowered.set(document.path, known ?? []);
        return known ?? [];
      },
      sqlScript: (text) => programs.script(text),
      sqlExpression: (text) => programs.expression(text),
      mentions,
      root: (path) => project.root(path),
      document(path) {
        dependencies.add(path);
        if (!documents.has(path)) documents.set(path, project.document(path));
        return documents.get(path);
      },
      isFile(path) {
        dependencies.add(path);
        return project.isFile(path);
      },
      scalaFilesDeclaring: (packageName, name) => {
        if (!index && LIBRARY_PACKAGE.test(packageName)) return [];
        const files = (index ??= this.scalaIndex(checked.path)).declaring(packageName, name);
        return files.length > 0 && LIBRARY_PACKAGE.test(packageName) ? [] : files;
      },
    };
  }

  private scalaIndex(path: string): ScalaIndex {
    const root = this.project.root(path);
    const files = this.project.scalaFiles(root);
    let index = this.scalaIndexes.get(root);
    if (index?.files !== files) this.scalaIndexes.set(root, (index = new ScalaIndex(this.project, files)));
    return index;
  }
}
