export type FileKind = "python" | "scala" | "sql" | "ipynb" | "properties" | "shell";

const BY_EXTENSION = new Map<string, FileKind>([
  ["py", "python"],
  ["scala", "scala"],
  ["sc", "scala"],
  ["sql", "sql"],
  ["ipynb", "ipynb"],
  ["sh", "shell"],
  ["bash", "shell"],
]);

/** How a file is read, by its name alone; undefined for a file that is not ours. */
export function kindOf(path: string): FileKind | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
  if (/^spark-defaults([.-].*)?\.conf(\.template)?$/.test(name)) return "properties";
  const dot = name.lastIndexOf(".");
  return dot < 0 ? undefined : BY_EXTENSION.get(name.slice(dot + 1));
}
