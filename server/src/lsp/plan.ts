import { posix } from "node:path";
import type { InlayHint, InlayHintParams } from "vscode-languageserver";
import { sum } from "../runs/summary";
import type { SourceDocument, Span } from "../source/document";
import { linesOf } from "../source/lines";
import { planWithFindings } from "../workspace/plan-view/findings";
import { leadingTo, placedSteps } from "../workspace/plan-view/graph";
import { withCallersRuns } from "../workspace/plan-view/measured";
import { largestPart, partAt, partsOf, stepAt, wholeFile } from "../workspace/plan-view/parts";
import { placeOf, titleOf, viewOf, whyEmpty } from "../workspace/plan-view/view";
import { hintPosition, offsetIn, pathOf } from "./buffers";
import type { Plan, PlanView, PlanViewRequest } from "./protocol";
import { shownReports } from "./runs";
import type { Checked, Session } from "./session";

export async function planOf(session: Session, { file, findings }: Checked): Promise<Plan> {
  const steps = planWithFindings(await session.analyses.outline(file.path), findings);
  return {
    name: posix.basename(file.path),
    steps: steps.map((step) => ({ ...step, location: session.buffers.locate(step.path, step.range) })),
  };
}

function lineAt({ buffers }: Session, document: SourceDocument, { uri, position }: PlanViewRequest): Span | undefined {
  const file = buffers.owning(uri);
  const offset = file && position && offsetIn(file, document, uri, position);
  return offset === undefined ? undefined : linesOf(document.text).find(({ end }) => offset <= end);
}

async function viewAt(session: Session, path: string, request: PlanViewRequest): Promise<PlanView | undefined> {
  const { analyses, buffers } = session;
  const { project } = analyses.checker;
  const { part: key, opened = [] } = request;
  const document = project.document(path);
  if (!document || analyses.outcomes.get(path)?.analysis?.skipped !== undefined) return undefined;
  const outline = await analyses.outline(path);
  const paths = new Set(outline.steps.map((step) => step.path));
  const findings = [...paths].flatMap((each) => analyses.findings.of(each) ?? []);
  const reports = await shownReports(session, path);
  const steps = placedSteps(withCallersRuns(planWithFindings(outline, findings), path, reports), outline);
  const [parts, whole] = [partsOf(steps, document), wholeFile(steps)];
  const line = lineAt(session, document, request);
  const part =
    [...parts, whole].find((each) => each.key === key) ??
    (line && partAt(parts, steps, line)) ??
    largestPart(parts, steps) ??
    whole;
  const open = new Set(opened === "all" ? [] : opened);
  const { summary, cards } = viewOf(part, steps, (fold) => (opened === "all" ? open.add(fold) : open).has(fold));
  const here = line && stepAt(leadingTo(part.ends, steps), document, line);
  const name = posix.basename(path);
  return {
    name,
    parts: [...parts, whole].map((each) => ({ key: each.key, kind: each.kind, title: titleOf(each) })),
    part: part.key,
    summary: cards.length > 0 ? summary : whyEmpty(name, document),
    atCursor: here && cards.find((card) => card.steps.includes(here.id))?.key,
    syntaxErrors: sum(buffers.paths(), (each) => analyses.outcomes.get(each)?.analysis?.syntaxErrors ?? 0),
    opened: [...open],
    cards: cards.map((card) => ({
      ...card,
      place: buffers.place(card.path, card.range),
      where: `${card.path === path ? "" : `${posix.basename(card.path)} `}${placeOf(card.range)}`,
    })),
  };
}

/** The view outlives its file's tab, so a file that is not open is read from the disk. */
export async function planViewOf(session: Session, request: PlanViewRequest): Promise<PlanView | undefined> {
  const { analyses, buffers, preferences } = session;
  if (buffers.owning(request.uri))
    return session.withChecked(request.uri, ({ file }) => viewAt(session, file.path, request));
  const path = pathOf(request.uri);
  return preferences.enable ? analyses.withFresh(path, () => viewAt(session, path, request)) : undefined;
}

export async function shuffleHints(session: Session, { file }: Checked, params: InlayHintParams): Promise<InlayHint[]> {
  if (!session.preferences.inlayHints) return [];
  const { steps } = await session.analyses.outline(file.path);
  // A function that is called twice has two steps in one place.
  const hints = new Map<string, InlayHint>();
  for (const step of steps.filter(({ shuffles, path }) => shuffles && path === file.path)) {
    const position = hintPosition(session.buffers.locate(file.path, step.callEnd), params);
    if (!position) continue;
    const tooltip = `Rows move between executors here. Shuffles so far: ${step.shufflesSoFar}.`;
    hints.set(`${position.line}:${position.character}`, { position, label: "shuffle", paddingLeft: true, tooltip });
  }
  return [...hints.values()];
}
