/** The parts of a file's plan that can be shown alone: an action, a function, or a frame that nothing uses. */
import type { OutlineCall } from "../../engine/outline";
import type { Range, SourceDocument, Span } from "../../source/document";
import { endsOf, isAction, leadingTo, type PlacedStep } from "./graph";

export interface Part {
  /** Stays the same through most edits. */
  readonly key: string;
  readonly kind: "action" | "function" | "frame" | "file";
  readonly label: string;
  /** In the file itself: for an action in another file, the call that leads there. */
  readonly range?: Range;
  readonly ends: readonly PlacedStep[];
  /** The cursor is on the part while it is in one of these. */
  readonly spans: readonly Span[];
  /** The calls that it lies in, which are therefore not folded. */
  readonly within: readonly OutlineCall[];
}

export function wholeFile(steps: readonly PlacedStep[]): Part {
  const within = steps.flatMap((step) => (isAction(step) ? step.calls : []));
  return { key: "", kind: "file", label: "the whole file", ends: steps, spans: [], within };
}

function endingIn(step: PlacedStep, document: SourceDocument): Omit<Part, "key"> {
  const { label, variable, calls, statements } = step;
  const name = isAction(step) || variable === undefined ? label : variable;
  const [outer, inner] = [statements[0], statements.at(-1)];
  const path = [...new Set([calls[0], calls.at(-1)])].flatMap((call) => (call ? `${call.name}()` : []));
  // In a function, the cursor on a call means that function, and not an action deep in the call.
  const isTopLevel = outer && !calls.some(({ body }) => body && body.start <= outer.start && outer.end <= body.end);
  return {
    kind: isAction(step) ? "action" : "frame",
    label: calls.length > 0 ? `${name} in ${path.join(" › ")}` : name,
    range: step.path === document.path ? step.range : inner && document.locate(inner),
    ends: [step],
    spans: [isTopLevel ? outer : [], inner ?? []].flat(),
    within: calls,
  };
}

/** An action that one outermost call reaches many times, as a check in a constructor, is listed for its last time. */
function actionsOf(steps: readonly PlacedStep[]): PlacedStep[] {
  const keyOf = ({ path, range, label, calls, id }: PlacedStep): string =>
    JSON.stringify([path, range, label, calls[0]?.key ?? id]);
  return [...new Map(steps.filter(isAction).map((step) => [keyOf(step), step])).values()];
}

const MANY_TIMES = 3;

/** An action that a function's callees run time and again, as a constructor's check, would crowd out its own work. */
function withoutRepeatedChecks(members: readonly PlacedStep[], call: OutlineCall): PlacedStep[] {
  const nested = members.filter(({ kind, calls }) => kind === "action" && calls.at(-1) !== call);
  const isRepeated = ({ path, range }: PlacedStep): boolean =>
    nested.filter((other) => other.path === path && other.range.line === range.line).length >= MANY_TIMES;
  const checking = new Set(nested.filter(isRepeated).map(({ calls }) => calls.at(-1)));
  const rest = members.filter(({ calls }) => !checking.has(calls.at(-1)));
  return rest.length > 0 ? rest : [...members];
}

/** Of a function's calls, the one that does most stands for it. */
function functionsOf(steps: readonly PlacedStep[], document: SourceDocument): Omit<Part, "key">[] {
  const byCall = new Map<OutlineCall, PlacedStep[]>();
  for (const step of steps)
    for (const call of step.calls.filter(({ body }) => body)) {
      const members = byCall.get(call) ?? [];
      members.push(step);
      byCall.set(call, members);
    }
  const byBody = new Map<number, Omit<Part, "key">>();
  for (const [call, members] of [...byCall].sort(([, a], [, b]) => b.length - a.length)) {
    const { body, name } = call;
    const ends = endsOf(withoutRepeatedChecks(members, call)).filter((end) => !end.unseen);
    const chain = members[0]?.calls ?? [];
    if (!body || byBody.has(body.start) || ends.length === 0) continue;
    const within = chain.slice(0, chain.indexOf(call) + 1);
    byBody.set(body.start, {
      kind: "function",
      label: `${name}()`,
      range: document.locate(body),
      ends,
      spans: [body],
      within,
    });
  }
  return [...byBody.values()];
}

/** Actions and writes first, then functions, then frames; each kind in the file's order. */
export function partsOf(steps: readonly PlacedStep[], document: SourceDocument): Part[] {
  const inOrder = (parts: Omit<Part, "key">[]): Omit<Part, "key">[] =>
    parts.sort(({ range: a }, { range: b }) => (a?.cell ?? 0) - (b?.cell ?? 0) || (a?.line ?? 0) - (b?.line ?? 0));
  const unused = endsOf(steps).filter((step) => !isAction(step) && !step.unseen && step.calls.length === 0);
  const counts = new Map<string, number>();
  return [
    ...inOrder(actionsOf(steps).map((step) => endingIn(step, document))),
    ...inOrder(functionsOf(steps, document)),
    ...inOrder(unused.map((step) => endingIn(step, document))),
  ].map((part) => {
    counts.set(part.label, (counts.get(part.label) ?? 0) + 1);
    return { ...part, key: `${part.label} ${counts.get(part.label) ?? 0}` };
  });
}

/** The action with most steps or, in a file without one, the largest other part. */
export function largestPart(parts: readonly Part[], steps: readonly PlacedStep[]): Part | undefined {
  const actions = parts.filter(({ kind }) => kind === "action");
  const sized = (actions.length > 0 ? actions : parts).map((part) => ({
    part,
    size: leadingTo(part.ends, steps).length,
  }));
  return sized.sort((a, b) => b.size - a.size)[0]?.part;
}

/** The innermost action or function around `at`; else the largest part that the statement there leads to. */
export function partAt(parts: readonly Part[], steps: readonly PlacedStep[], at: Span): Part | undefined {
  const isHere = ({ start, end }: Span): boolean => start <= at.end && at.start <= end;
  const widthOf = ({ spans }: Part): number => Math.min(...spans.filter(isHere).map(({ start, end }) => end - start));
  const around = parts.filter(({ spans }) => spans.some(isHere));
  const least = Math.min(...around.map(widthOf));
  const innermost = around.filter((part) => widthOf(part) === least);
  if (innermost.length > 0) return largestPart(innermost, steps);
  const fed = new Set<number>();
  for (const step of steps)
    if (step.statements.some(isHere) || step.inputs.some((input) => fed.has(input))) fed.add(step.id);
  return largestPart(
    parts.filter(({ ends }) => ends.some(({ id }) => fed.has(id))),
    steps,
  );
}

/** Of `steps`, the last that stands on the line; else the last that the statement there makes, in any file. */
export function stepAt(steps: readonly PlacedStep[], document: SourceDocument, at: Span): PlacedStep | undefined {
  const { cell, line } = document.locate(at);
  return (
    steps.findLast(({ path, range }) => path === document.path && range.cell === cell && range.line === line) ??
    steps.findLast(({ statements }) => statements.some(({ start, end }) => start <= at.end && at.start <= end))
  );
}
