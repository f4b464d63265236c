import { costText, type ReportLine, totalCost } from "../../../runs/report";
import type { Language, SourceDocument } from "../../../source/document";
import { grouped } from "../../../source/groups";
import { linesOf } from "../../../source/lines";
import { type Markup, markup } from "./markup";

const CONTEXT_LINES = 4;
const LONGEST_LINE = 400;
const STRINGS = /("""|''')[^]*?(?:\1|$(?![^]))|(["'])(?:\\.|(?!\2)[^\\\r\n])*\2/;
const COMMENTS = { python: /#[^\r\n]*/, scala: /\/\/[^\r\n]*|\/\*[^]*?\*\//, sql: /--[^\r\n]*|\/\*[^]*?\*\// };
const SQL = /^["'\s(]*(select|with|insert|create|merge|update|delete|cache)\s/i;

/**
 * A page gets passed around, and code holds passwords. So it shows no comment, and no string but the shape of SQL and
 * the `names` that the report has anyway. Every line keeps its number.
 */
export function withoutLiterals(code: string, language: Language, names: ReadonlySet<string>): string {
  const texts = new RegExp(`${STRINGS.source}|${COMMENTS[language].source}`, "g");
  return code.replace(texts, (text, long?: string, short?: string) => {
    const quote = long ?? short;
    if (quote === undefined) return text.replace(/[^\r\n]+/g, "");
    const inner = text.slice(quote.length, -quote.length);
    if (names.has(inner)) return text;
    const isQuery = language !== "sql" && SQL.test(inner);
    return quote + (isQuery ? withoutLiterals(inner, "sql", names) : inner.replace(/[^\r\n]+/g, "…")) + quote;
  });
}

/** The lines around those that were measured, each shaded by its share of the task time. */
export function shadedSource(
  document: SourceDocument,
  lines: readonly ReportLine[],
  taskTime: number,
  idOf: (line: ReportLine) => string,
): Markup {
  const measured = grouped(lines, ({ cell, line }) => `${cell} ${line}`);
  const names = new Set(lines.flatMap(({ labels }) => labels.flatMap((label) => label.split(/[ ,]+/).slice(1))));
  const language = /\.sql$/i.test(document.path) ? "sql" : /\.(scala|sc)$/i.test(document.path) ? "scala" : "python";
  const texts = linesOf(withoutLiterals(document.text, language, names));
  const all = linesOf(document.text).map((span, index) => {
    const { line, cell } = document.locate(span);
    return { line, cell, text: texts[index]?.text ?? "", own: measured.get(`${cell} ${line}`) ?? [] };
  });
  const isShown = (index: number): boolean =>
    all.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(({ own }) => own.length > 0);
  const rows = all.map(({ line, cell, text, own }, index) => {
    if (!isShown(index)) return index > 0 && isShown(index - 1) && markup`<tr><td class="dim">&#8942;</td></tr>`;
    const cost = totalCost(own);
    const heat = own.length > 0 ? 0.06 + (0.6 * cost.taskTime) / Math.max(1, taskTime) : 0;
    return markup`<tr style="--heat:${heat}"><td class="dim">${own.map((each) => markup`<a id="${idOf(each)}"></a>`)}${cell !== undefined && `[${cell}] `}${line}</td><td><code>${text.slice(0, LONGEST_LINE)}</code></td><td>${own.some(({ stale }) => stale) && "stale · "}${costText(cost, taskTime)}</td></tr>\n`;
  });
  return markup`<table class="source">${rows}</table>`;
}
