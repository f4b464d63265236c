import { posix, resolve } from "node:path";

/** The one spelling of a path that sparkvet uses: absolute, with forward slashes and an upper-case drive letter. */
export function absolute(path: string, base = process.cwd()): string {
  const resolved = resolve(base, path);
  if (process.platform !== "win32") return resolved;
  return resolved.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** A file system's root is its own parent. */
export function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  if (slash > 2 && slash < path.length - 1) return path.slice(0, slash);
  const parent = posix.dirname(path);
  return /^[A-Z]:$/.test(parent) ? `${parent}/` : parent === "." ? path : parent;
}

export function child(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** The folder and all folders above it, nearest first. */
export function upwards(folder: string): string[] {
  const folders = [folder];
  for (let at = folder; parentOf(at) !== at; at = parentOf(at)) folders.push(parentOf(at));
  return folders;
}

/** The rest of `path` after `folder`: empty for the folder itself, undefined for a path outside it. */
export function below(folder: string, path: string): string | undefined {
  if (path === folder) return "";
  const prefix = child(folder, "");
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

/** Where `path` is once the folder `from` has become `to`. A path outside that folder stays. */
export function moved(path: string, from: string, to: string): string {
  const rest = below(from, path);
  return rest === undefined ? path : rest === "" ? to : child(to, rest);
}

/**
 * As a user would name it from `folder`: relative if it is inside, else absolute. A CI runner takes a line that starts
 * with `::` for a command, so no name does.
 */
export function displayPath(path: string, folder: string): string {
  return (below(folder, path) || path).replace(/^(?=[\s\x85]|::)/, "./");
}
