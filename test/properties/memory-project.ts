import { Analyzer, mergeAnalyses } from "../../server/src/engine/index";
import { readDocument } from "../../server/src/source/read";
import { grammars } from "../harness";

/** Files in memory, and one analyzer that lives through all their changes. */
export class MemoryProject {
  private root = "";
  private generation = 0;
  private options = {};
  private documents = new Map();
  private scalaFiles = [];
  private readonly analyzer = new Analyzer(grammars, {
    document: (path) => this.documents.get(path),
    isFile: (path) => this.documents.has(path),
    root: () => this.root,
    scalaFiles: () => this.scalaFiles,
    environment: () => ({
      ...this.options,
      testCode: false,
      table: (name) => new Map(Object.entries(this.options.tables ?? {})).get(name),
    }),
  });

  /** Starts over in a folder that the analyzer has never seen, so that it has nothing to reuse. */
  open(files, options = {}) {
    this.root = `/project${++this.generation}`;
    this.options = options;
    this.documents = new Map();
    for (const [name, text] of Object.entries(files)) this.write(name, text);
    return this;
  }

  write(name, text) {
    const path = `${this.root}/${name}`;
    this.documents.set(path, readDocument(path, text, { sparkSql: true }));
    if (name.endsWith(".scala")) this.scalaFiles = [...this.documents.keys()].filter((each) => each.endsWith(".scala"));
  }

  /** With every rule on, and paths relative to the project. */
  async check() {
    const analyses = [];
    for (const path of this.documents.keys()) analyses.push(await this.analyzer.analyze(path));
    const findings = [...mergeAnalyses(analyses, () => "warning").values()].flat().map((finding) => ({
      ...finding,
      text: this.documents.get(finding.path).text.slice(finding.span.start, finding.span.end),
    }));
    const crashes = analyses.flatMap(({ problems, skipped }) => [...problems, ...(skipped ? [skipped] : [])]);
    const syntaxErrors = analyses.reduce((sum, analysis) => sum + analysis.syntaxErrors, 0);
    return JSON.parse(JSON.stringify({ findings, crashes, syntaxErrors }).replaceAll(`${this.root}/`, ""));
  }

  analyze(name) {
    return this.analyzer.analyze(`${this.root}/${name}`);
  }

  /** What an analysis has read of the other files, as they are now. */
  codeUsedBy({ uses }) {
    return uses.map(({ path, names }) => {
      const definitions = names && this.analyzer.definitions(path);
      return definitions ? names.map((name) => definitions.codeOf(name)) : this.documents.get(path)?.text;
    });
  }

  async outlines() {
    for (const path of this.documents.keys()) await this.analyzer.outline(path);
  }
}
