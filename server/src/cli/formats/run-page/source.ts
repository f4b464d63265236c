import { grouped } from "../../../source/groups";
import { callersOf, costText, type Report, type ReportLine, totalCost } from "../../../runs/report";
import type { SourceDocument } from "../../../source/document";
import { linesOf } from "../../../source/lines";
import { type Markup, markup } from "./markup";

const CONTEXT_LINES = 4;
const LONGEST_LINE = 400;

/**
 * The lines around those that were measured, each shaded by its share of the task time, and the whole function of each
 * that has a finding. `code` is the document's text as it may be shown.
 */
export function shadedSource(
  document: SourceDocument,
  code: string,
  lines: readonly ReportLine[],
  report: Report,
  idOf: (line: ReportLine) => string,
): Markup {
  const { taskTime } = report;
  const measured = grouped(lines, ({ cell, line }) => `${cell} ${line}`);
  const bodies = lines.flatMap(({ diagnoses, body }) => (diagnoses.length > 0 && body) || []);
  const texts = linesOf(code);
  const all = linesOf(document.text).map((span, index) => {
    const { line, cell } = document.locate(span);
    const isInBody = bodies.some(({ start, end }) => start <= span.end && span.start < end);
    return { line, cell, isInBody, text: texts[index]?.text ?? "", own: measured.get(`${cell} ${line}`) ?? [] };
  });
  const isShown = (index: number): boolean =>
    all[index]?.isInBody === true ||
    all.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(({ own }) => own.length > 0);
  const rows = all.map(({ line, cell, text, own }, index) => {
    if (!isShown(index)) return index > 0 && isShown(index - 1) && markup`<tr><td class="dim">&#8942;</td></tr>`;
    const cost = totalCost(own);
    const callers = own
      .flatMap((each) => callersOf(each, report))
      .map((caller) => markup`<p class="dim">${caller.output}: ${costText(caller, taskTime)}</p>`);
    const heat = own.length > 0 ? 0.06 + (0.6 * cost.taskTime) / Math.max(1, taskTime) : 0;
    return markup`<tr style="--heat:${heat}"><td class="dim">${own.map((each) => markup`<a id="${idOf(each)}"></a>`)}${cell !== undefined && `[${cell}] `}${line}</td><td><code>${text.slice(0, LONGEST_LINE)}</code></td><td>${own.some(({ stale }) => stale) && "stale · "}${costText(cost, taskTime)}${callers}</td></tr>\n`;
  });
  return markup`<table class="source">${rows}</table>`;
}
