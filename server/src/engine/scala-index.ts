import type { Project } from "./project";

const PACKAGE = /^package[ \t]+(?!object\b)([\w.`]+)/gm;
const DECLARATION =
  /^(?:@\w+[ \t]+)*(?:(?:private|protected)(?:\[\w+\])?[ \t]+|(?:final|sealed|abstract|implicit|case|lazy)[ \t]+)*(package[ \t]+object|class|object|trait|enum|def|val)[ \t]+(\w+)/gm;

/** The full names that a Scala file declares at its top level, found without parsing it. */
export function scalaDeclarations(text: string): string[] {
  const packages = [...text.matchAll(PACKAGE)].map(([, name]) => name?.replaceAll("`", ""));
  const names = [...text.matchAll(DECLARATION)].map(([, kind, name]) =>
    [...packages, name, ...(kind?.startsWith("package") ? ["package"] : [])].join("."),
  );
  return [...new Set(names)];
}

/** Which files of a project declare which names. */
export class ScalaIndex {
  private readonly byName = new Map<string, string[]>();
  private readonly byPath = new Map<string, string>();

  constructor(
    project: Project,
    readonly files: readonly string[],
  ) {
    for (const path of files) this.update(path, project.document(path)?.text ?? "");
  }

  declaring(name: string): readonly string[] {
    return this.byName.get(name) ?? [];
  }

  update(path: string, text: string): void {
    const names = scalaDeclarations(text);
    const before = this.byPath.get(path);
    if (before === names.join()) return;
    for (const name of before?.split(",") ?? [])
      this.byName.set(
        name,
        this.declaring(name).filter((each) => each !== path),
      );
    for (const name of names) this.byName.set(name, [...this.declaring(name), path].sort());
    this.byPath.set(path, names.join());
  }
}
