/** Something that the user asked for or wrote is wrong. The message says all they need; no stack is shown. */
export class InputError extends Error {}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  ELOOP: "its symbolic links form a loop",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the limit on file size is reached",
  EROFS: "the file system is read-only",
};

export function codeOf(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : undefined;
}

/** Why something failed, in a few words that can follow a path. */
export function reasonOf(error: unknown): string {
  return SYSTEM_ERRORS[codeOf(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}
