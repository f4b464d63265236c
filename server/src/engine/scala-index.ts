import type { Project } from "./project";

const PACKAGE = /^package[ \t]+(?!object\b)([\w.`]+)/gm;
const DECLARATION =
  /^(?:@\w+[ \t]+)*(?:(?:private|protected)(?:\[\w+\])?[ \t]+|(?:final|sealed|abstract|implicit|case|lazy)[ \t]+)*(package[ \t]+object|class|object|trait|enum|def|val)[ \t]+(\w+)/gm;

/** What a project adds to these packages does not replace what we know of them. */
export const LIBRARY_PACKAGE = /^(org\.apache\.spark|java|scala)(\.|$)/;

/** The full names that a Scala file declares at its top level, found without parsing it. */
export function scalaDeclarations(text: string): string[] {
  const packages = [...text.matchAll(PACKAGE)].map(([, name]) => name?.replaceAll("`", ""));
  // Outside any package, a `val` is a line of a script for the shell, which no other file sees.
  const declared = [...text.matchAll(DECLARATION)].filter(([, kind]) => kind !== "val" || packages.length > 0);
  const names = declared.map(([, kind, name]) =>
    [...packages, name, ...(kind?.startsWith("package") ? ["package"] : [])].join("."),
  );
  return [...new Set(names)];
}

const NO_FILES: readonly string[] = [];

/** Which files of a project declare which names. */
export class ScalaIndex {
  /** By name first: most names that are looked up are declared nowhere. */
  private readonly byName = new Map<string, Map<string, readonly string[]>>();
  private readonly byPath = new Map<string, readonly string[]>();

  constructor(
    project: Project,
    readonly files: readonly string[],
  ) {
    for (const path of files) this.update(path, project.document(path)?.text ?? "");
  }

  declaring(packageName: string, name: string): readonly string[] {
    return this.byName.get(name)?.get(packageName) ?? NO_FILES;
  }

  update(path: string, text: string): void {
    const names = scalaDeclarations(text);
    const before = this.byPath.get(path);
    if (before?.join() === names.join()) return;
    for (const name of before ?? []) this.change(name, (files) => files.filter((each) => each !== path));
    for (const name of names) this.change(name, (files) => [...files, path].sort());
    this.byPath.set(path, names);
  }

  private change(fullName: string, next: (files: readonly string[]) => string[]): void {
    const dot = fullName.lastIndexOf(".");
    const [packageName, name] = [fullName.slice(0, Math.max(dot, 0)), fullName.slice(dot + 1)];
    const byPackage = this.byName.get(name) ?? new Map<string, readonly string[]>();
    this.byName.set(name, byPackage.set(packageName, next(byPackage.get(packageName) ?? [])));
  }
}
