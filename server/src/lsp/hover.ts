import type { Hover, HoverParams } from "vscode-languageserver";
import { findRule } from "../engine";
import type { Evidence } from "../engine/finding";
import { type ColumnFacts, columnFactsAt, type FrameFacts, frameFactsOf } from "../engine/index";
import type { OutlineStep } from "../engine/outline";
import type { Span } from "../source/document";
import { offsetIn } from "./buffers";
import { code, markup } from "./markdown";
import type { Checked, Session } from "./session";
import { settingHelpAt } from "./settings";

const MOST_COLUMNS = 30;

const MOST_TYPE_LENGTH = 60;

function link({ buffers }: Session, label: string, { path, range }: Pick<Evidence, "path" | "range">): string {
  const {
    uri,
    range: { start },
  } = buffers.locate(path, range);
  return `[${label}](<${uri.includes("#") ? uri : `${uri}#L${start.line + 1}`}>)`;
}

function placeLink(session: Session, at: Pick<Evidence, "path" | "range">): string {
  return link(session, `${at.path.slice(at.path.lastIndexOf("/") + 1).replace(/[^\w. -]/g, "")}:${at.range.line}`, at);
}

function describeColumn(session: Session, { name, type, computed, sources, assumed }: ColumnFacts): string {
  const lines = sources.map(
    ({ table = "", column, at }) => `- ${code(column)} of ${code(table)}${at ? `, ${placeLink(session, at)}` : ""}`,
  );
  return [
    `**Column** ${code(name)}: ${type === "?" ? "type not known" : code(type)}`,
    ...(assumed ? ["The columns of its source are not known, so it is only taken to be there."] : []),
    ...(computed ? [`Computed by ${code(computed.code)}, ${placeLink(session, computed)}`] : []),
    ...(lines.length > 0 ? [`Comes from:\n${lines.join("\n")}`] : []),
  ].join("\n\n");
}

function describeColumns(session: Session, { columns, fact, hiddenBy }: FrameFacts): string[] {
  const shown = ({ name, type }: FrameFacts["columns"][number]): string =>
    code(name) +
    (type === "?" ? "" : ` ${code(type.length > MOST_TYPE_LENGTH ? `${type.slice(0, MOST_TYPE_LENGTH)}…` : type)}`);
  const listed = columns.slice(0, MOST_COLUMNS).map(shown).join(", ");
  const lines = [
    `- Columns: ${listed ? listed + (hiddenBy || columns.length > MOST_COLUMNS ? ", and more" : "") : hiddenBy ? "not known" : "none"}`,
  ];
  if (fact?.at) lines.push(`- They are taken from ${placeLink(session, fact.at)}`);
  if (!hiddenBy) return lines;
  const { table, method } = hiddenBy;
  const advice =
    table === undefined
      ? "A `sparkvet: columns` comment there would tell them."
      : `"Describe this table's columns…" in its lightbulb would tell them.`;
  return [
    ...lines,
    `- ${table === undefined ? code(method) : `The read of ${code(table)}`} at ${placeLink(session, hiddenBy)} hides the others. ${advice}`,
  ];
}

function describeFrame(session: Session, step: OutlineStep, facts: FrameFacts | undefined): string {
  return [
    `**${step.streaming ? "Streaming " : ""}DataFrame** ${code(step.label)}\n`,
    `- Source: ${step.sources.map(code).join(", ") || "not known"}`,
    `- Size: ${step.size}`,
    ...(step.measured?.text ? [`- In ${step.measured.run}: ${step.measured.text}`] : []),
    ...(facts ? describeColumns(session, facts) : []),
    `- Cached: ${step.cached ? "yes" : "no"}`,
    `- Shuffles so far: ${step.shufflesSoFar}`,
  ].join("\n");
}

/** The editor shows a finding's message by itself, so the hover adds why it matters. */
function explainRule(session: Session, name: string): string[] {
  const docs = findRule(name)?.docs;
  const page = session.linkTo(name);
  return docs ? [`**[${name}](<${page}>)**\n\n${docs.why}\n\n*When to ignore it:* ${docs.ignoreWhen}`] : [];
}

export async function hover(
  session: Session,
  { file, document, findings }: Checked,
  params: HoverParams,
): Promise<Hover | null> {
  const offset = offsetIn(file, document, params.textDocument.uri, params.position);
  const isHere = (span: Span): boolean => span.start <= offset && offset < span.end;
  const rules = new Set(findings.filter((finding) => isHere(finding.span)).map((finding) => finding.rule));
  const { analyses } = session;
  const plans = analyses.checker.analyzer.mayHoldSpark(file.path) ? await analyses.inspectWithCallers(file.path) : [];
  const column = columnFactsAt(plans, analyses.tablesFor(file.path), file.path, offset);
  const { steps = [], references = [] } = plans.length > 0 && !column ? await analyses.outline(file.path) : {};
  const reference = references.findLast(isHere);
  const step = steps.find(({ id }) => id === reference?.step);
  const sections = [
    ...[...rules].flatMap((rule) => explainRule(session, rule)),
    settingHelpAt(document.text, offset),
    column && describeColumn(session, column),
    step && describeFrame(session, step, plans[0] && frameFactsOf(plans[0], step.id)),
  ].filter(Boolean);
  const formats = session.client.textDocument?.hover?.contentFormat;
  return sections.length > 0 ? { contents: markup(sections.join("\n\n---\n\n"), formats) } : null;
}
