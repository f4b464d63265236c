import { setImmediate as nextTurn } from "node:timers/promises";
import { createPatch } from "diff";
import type { FileAnalysis } from "../engine";
import type { Finding } from "../engine/finding";
import { type DecodedFile, decodeFile } from "../source/encoding";
import { editFile } from "../source/read";
import type { Checker } from "../workspace/checker";
import { readSource } from "../workspace/files";
import { type FixRequest, fixRepeatedly } from "../workspace/fixing";
import type { Overlay } from "../workspace/project";
import { updateFile } from "../workspace/update-file";
import { printable } from "./terminal";

export interface FileFix {
  readonly original: DecodedFile;
  readonly after: string;
  readonly fixed: readonly Finding[];
  readonly refused: readonly string[];
}

function textOf(content: Overlay): string {
  return "text" in content ? content.text : content.document.text;
}

/**
 * Fixes one file and, unless `dryRun`, writes it. Throws, with the file untouched, if it cannot be written. Text that is
 * `piped` in the file's place is never written, and stays the project's overlay.
 */
export async function fixFile(
  checker: Checker,
  request: Omit<FixRequest, "edit" | "others">,
  analyses: readonly FileAnalysis[],
  dryRun: boolean,
  piped?: DecodedFile,
): Promise<FileFix> {
  const { path } = request;
  const original = piped ?? readSource(path);
  let after = original.text;
  try {
    const { content, fixed, refused } = await fixRepeatedly(
      checker,
      { text: original.text },
      {
        ...request,
        others: analyses.filter((analysis) => analysis.path !== path && analysis.touches.includes(path)),
        edit: (current, document, edits) => ({ text: editFile(textOf(current), document, edits) }),
      },
    );
    after = textOf(content);
    if (!dryRun && !piped && after !== original.text) {
      updateFile(path, (old) => {
        if (!old || decodeFile(old).text !== original.text) throw new Error("it changed while it was being fixed");
        return original.encode(after);
      });
      // Ctrl-C is held back during a write, and takes effect here.
      await nextTurn();
    }
    return { original, after, fixed, refused };
  } finally {
    checker.project.setOverlay(path, piped && { text: dryRun ? original.text : after });
  }
}

/** A unified diff of the file's own bytes, so that `git apply` accepts it; for a terminal, of its text. */
export function patchOf(name: string, { original, after }: FileFix, toRead: boolean): Buffer {
  const asBytes = (text: string): string =>
    Buffer.from(toRead ? Buffer.from(text) : original.encode(text)).toString("latin1");
  const hunks = createPatch("", asBytes(original.text), asBytes(after), undefined, undefined, { context: 3 });
  const path = printable(name.replace(/^\.?\//, ""));
  const header = Buffer.from(`--- a/${path}\n+++ b/${path}\n`);
  return Buffer.concat([header, Buffer.from(hunks.slice(hunks.indexOf("@@")), "latin1")]);
}
