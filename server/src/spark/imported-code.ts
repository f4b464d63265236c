/** What the top level of an imported file may do to the session. Only the statements that bind a used name are run. */
import { findModule } from "../interpreter/python/module-paths";
import type { SourceDocument } from "../source/document";
import type { Driver } from "./driver";

export const MAKES_VIEWS = /temp(orary)?\s*view/i;

function fileOf({ host }: Driver, importer: SourceDocument, path: string): string | undefined {
  return /\.(scala|sc)$/i.test(importer.path) ? undefined : findModule(host, importer.path, 0, path.split("."))?.file;
}

function fileMentions(m: Driver, path: string | undefined, pattern: RegExp): boolean {
  const document = path === undefined || path === m.document.path ? undefined : m.host.module(path)?.document;
  return document !== undefined && m.host.mentions(document, pattern);
}

export function noteImport(m: Driver, document: SourceDocument, path: string): void {
  if (!m.followsImports) return;
  m.imports.push({ document, path });
  const comesLate = document === m.document && m.catalog.views.length > 0;
  if (comesLate && fileMentions(m, fileOf(m, document, path), MAKES_VIEWS)) m.catalog.mayReplaceViews();
}

/** Tells whether the text of any file that was imported or included so far has a pattern. */
export function importsMention(m: Driver): (pattern: RegExp) => boolean {
  const imported: (string | undefined)[] = [];
  return (pattern) => {
    for (const { document, path } of m.imports.slice(imported.length)) imported.push(fileOf(m, document, path));
    return [...new Set([...m.modules.keys(), ...imported, ...m.included])].some((path) =>
      fileMentions(m, path, pattern),
    );
  };
}
