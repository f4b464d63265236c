import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { isDeployment } from "../source/deployments";
import { type DecodedFile, decodeFile } from "../source/encoding";
import { kindOf } from "../source/kind";
import { isOneOf } from "../source/tags";

const MEGABYTE = 1024 * 1024;

/** Follows links. Undefined where nothing can be reached, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Throws if a source file of this size is over the limit. */
export function checkSize(path: string, size: number): void {
  const [limit, noun] = isOneOf(kindOf(path), "ipynb", "zeppelin", "json") ? [200, "notebook"] : [5, "source file"];
  if (size > limit * MEGABYTE) {
    throw new Error(`too large: ${(size / MEGABYTE).toFixed(1)} MB, and the limit for a ${noun} is ${limit} MB`);
  }
}

/** Throws, with the reason, for whatever is not a readable text file within the limits. */
export function readSource(path: string): DecodedFile {
  const stats = statSync(path);
  // Reading a named pipe would wait for ever.
  if (!stats.isFile()) throw new Error("not a regular file");
  checkSize(path, stats.size);
  return decodeFile(readFileSync(path));
}

export function headOf(path: string, bytes = 4096): string {
  const head = Buffer.alloc(bytes);
  const descriptor = openSync(path, "r");
  try {
    return head.toString("utf8", 0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * The text of a YAML or JSON file; empty for one that is data. Few files of settings have a megabyte, so a larger one is
 * read only if it shows itself to be a notebook or a deployment.
 */
export function readUnlessData(path: string): string {
  const stats = statOf(path);
  if (!stats?.isFile()) return "";
  if (stats.size <= MEGABYTE && !isDeployment(path, "")) return readIfPresent(path) ?? "";
  const sample = (kindOf(path) === "yaml" ? readIfPresent(path) : undefined) ?? headOf(path);
  const isOurs = /"(nbformat|paragraphs)"\s*:/.test(sample) || isDeployment(path, sample);
  return isOurs ? readSource(path).text : "";
}

/** For files that only give hints, such as build files and `.gitignore`. */
export function readIfPresent(path: string): string | undefined {
  try {
    return statOf(path) && readSource(path).text;
  } catch {
    return undefined;
  }
}
