import { createTwoFilesPatch } from "diff";
import type { FileAnalysis } from "../engine";
import { editFile } from "../source/read";
import { writeAtomically } from "../workspace/atomic";
import type { Checker } from "../workspace/checker";
import { readSource } from "../workspace/files";
import { type FixRequest, fixRepeatedly } from "../workspace/fixing";
import type { Overlay } from "../workspace/project";

export interface FileFix {
  readonly before: string;
  readonly after: string;
  readonly count: number;
  readonly refused: readonly string[];
}

function textOf(content: Overlay): string {
  return "text" in content ? content.text : content.document.text;
}

/** Fixes one file and, unless `dryRun`, writes it. Throws, with the file untouched, if it cannot be written. */
export async function fixFile(
  checker: Checker,
  request: Omit<FixRequest, "edit" | "others">,
  analyses: readonly FileAnalysis[],
  dryRun: boolean,
): Promise<FileFix> {
  const { path } = request;
  const original = readSource(path);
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
    const after = textOf(content);
    if (!dryRun && after !== original.text) {
      const bytes = original.encode(after);
      if (readSource(path).text !== original.text) throw new Error("it changed while it was being fixed");
      writeAtomically(path, bytes);
    }
    return { before: original.text, after, count: fixed.length, refused };
  } finally {
    checker.project.setOverlay(path, undefined);
  }
}

/** A unified diff that `git apply` and `patch -p1` accept. */
export function patchOf(name: string, { before, after }: FileFix): string {
  const path = name.replace(/^\//, "");
  const patch = createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, { context: 3 });
  return patch.slice(patch.indexOf("--- "));
}
