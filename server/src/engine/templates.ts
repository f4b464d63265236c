import type { SourceDocument } from "../source/document";
import type { Candidate } from "./analysis";

/**
 * A dbt model was read as one rendering of its template. So no fix may touch a tag, and where dbt can render it in other
 * ways, nothing is certain, and there is no error.
 */
export function inTemplate(candidate: Candidate, document: SourceDocument): Candidate {
  const [unit] = document.units;
  const model = unit?.language === "sql" && candidate.path === document.path ? unit.model : undefined;
  if (!model) return candidate;
  const fixes = candidate.fixes.filter(({ edits }) =>
    edits.every((edit) => !model.tags.some((tag) => tag.start < edit.end && edit.start < tag.end)),
  );
  if (!model.varies) return { ...candidate, fixes };

  return {
    ...candidate,
    grounds: { ...candidate.grounds, doubt: "dbt can render this model in other ways" },
    fixes,
  };
}
