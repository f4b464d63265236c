import { applyEdits, check } from "../harness";

/** One rule's findings in a file, each with the text that it marks and the text after each of its fixes. */
export async function findingsIn(text: string, rule: string, file = "job.py", options = {}) {
  const findings = await check(text, { rule, file, level: "warning", ...options });
  return findings.map((finding) => ({
    marked: finding.text,
    fixes: finding.fixes.map(({ title, safety, edits }) => ({ title, safety, text: applyEdits(text, edits) })),
  }));
}
