/** A run as one page that needs no other file, and runs no script. */
import { type Diagnosis, diagnose } from "../../../runs/diagnoses";
import { Redactor } from "../../../runs/redaction";
import { costText, isSamePlace, type Report, type ReportLine } from "../../../runs/report";
import { type Stage } from "../../../runs/summary";
import { percent, stepLabel } from "../../../runs/wording";
import type { SourceDocument } from "../../../source/document";
import { grouped } from "../../../source/groups";
import { displayPath } from "../../../workspace/paths";
import { failureText, headline, type Row, sectionsOf, whereIs } from "../run";
import { type Caption, taskSizes, timeline } from "./charts";
import { type Markup, markup } from "./markup";
import { shadedSource } from "./source";

const HOT_STAGES = 6;

const STYLE = markup`
:root { color-scheme: light dark; --ink: light-dark(#1f2933, #e4e7eb); --dim: light-dark(#616e7c, #9aa5b1);
  --rule: light-dark(#e4e7eb, #323f4b); --blue: #2f6fb5; --orange: #c2510c; }
body { font: 15px/1.45 system-ui, sans-serif; color: var(--ink); max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; } h2 { font-size: 1.15rem; margin-top: 2.2rem; } h3 { font-size: 0.95rem; margin: 0.8rem 0 0.3rem; }
a { color: inherit; } p { margin: 0.3rem 0; } .dim { color: var(--dim); } .failure { font-weight: 600; } .fault, .gap, .failure { border-left: 3px solid var(--orange); padding-left: 0.6rem; }
table { border-collapse: collapse; width: 100%; } td { vertical-align: top; overflow-wrap: anywhere; }
.costs td { padding: 0.5rem 0.6rem 0.5rem 0; border-top: 1px solid var(--rule); } .costs td:first-child { width: 3rem; font-weight: 600; }
.source { font-size: 13px; } .source tr { background: rgb(240 110 20 / var(--heat, 0)); } .source code { white-space: pre-wrap; }
.source td { padding: 0 0.5rem; } .source td:first-child { text-align: right; white-space: nowrap; width: 1%; } .source td:nth-child(3) { text-align: right; width: 30%; }
.source tr:has(:target) { outline: 2px solid var(--blue); }
.hot { display: grid; grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); gap: 0.5rem 2rem; overflow-wrap: anywhere; }
svg { width: 100%; } svg text { font-size: 11px; fill: var(--dim); } svg .on-bar { fill: white; pointer-events: none; }
.placed, .busy { fill: var(--blue); } .faulty { fill: var(--orange); } .unplaced { fill: #7b8794; } .held { fill: var(--rule); }`;

function explained({ fault, cause, remedy }: Diagnosis): Markup {
  const withCode = (text: string): (Markup | string)[] =>
    text.split("`").map((part, index) => (index % 2 ? markup`<code>${part}</code>` : part));
  return markup`<p class="fault"><b>measured-${fault}</b> ${withCode(cause)}<br>${withCode(remedy)}</p>`;
}

export function runAsPage(
  report: Report,
  cwd: string,
  documentOf: (path: string) => SourceDocument | undefined,
): string {
  const { run, lines, taskTime } = report;
  const idOf = (line: ReportLine): string =>
    `line-${lines.findIndex((each) => isSamePlace(each, line) && each.stale === line.stale)}`;
  const lineOf = new Map(lines.flatMap((line) => line.stages.map((stage) => [stage, line] as const)));
  const faulty = new Set(diagnose(run).flatMap(({ stages }) => stages));
  const captionOf = (stage: Stage): Caption => {
    const [line, step] = [lineOf.get(stage), run.steps[stage.step ?? -1]];
    const label = step ? stepLabel(step) : (stage.unplaced?.description.replace(/^stage \d+(, which )?/, "") ?? "");
    return {
      text: line ? `${whereIs(line, cwd)} ${label}` : label || "unplaced",
      target: line && idOf(line),
      faulty: faulty.has(stage),
    };
  };
  const placeOf = (line: ReportLine): Markup | string =>
    line.removed ? whereIs(line, cwd) : markup`<a href="#${idOf(line)}">${whereIs(line, cwd)}</a>`;
  const rowOf = ({ taskTime: time, line, text, details, diagnoses }: Row): Markup =>
    markup`<tr><td>${percent(time, taskTime)}</td><td>${line && placeOf(line)} ${text}
<p class="dim">${details}</p>${diagnoses.map(explained)}</td></tr>`;
  const { sections, more } = sectionsOf(report, cwd);
  const outputs = sections.map(
    ({ title, part, rows, more: hidden }) =>
      markup`<h3>${title} <span class="dim">${costText(part, taskTime)}</span></h3><table class="costs">${rows.map(rowOf)}</table>${hidden && markup`<p class="dim">${hidden}</p>`}`,
  );
  const failure = failureText(report, cwd);
  const redactor = new Redactor(report.plans.values());
  const hot = run.stages
    .filter(({ rows, tableLog }) => rows > 0 && !tableLog)
    .sort((a, b) => b.taskTime - a.taskTime)
    .slice(0, HOT_STAGES)
    .map(
      (stage) =>
        markup`<section><h3>Stage ${stage.id} (${percent(stage.taskTime, taskTime)}): ${captionOf(stage).text}</h3>${taskSizes(stage)}</section>`,
    );
  const sources = [...grouped(lines, ({ path }) => path)].map(([path, own]) => {
    const document = documentOf(path);
    return (
      document &&
      markup`<h3>${displayPath(path, cwd)}</h3>${shadedSource(document, redactor.shown(document), own, report, idOf)}`
    );
  });
  return markup`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${run.name} &middot; sparkvet</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${run.name}</h1>
${failure && markup`<p class="failure">${failure}</p>`}
<p>${headline(report)}</p>
${run.gaps.map((gap) => markup`<p class="gap">${gap}</p>`)}
<h2>Outputs, and their costliest lines</h2>
${outputs}${more && markup`<p class="dim">${more}</p>`}
<h2>Stages and cores</h2>
<p class="dim">Stages with a finding are orange, and unplaced ones grey. Below them: the cores held, and the mean in use.</p>
${timeline(run, captionOf)}
${hot.length > 0 && markup`<h2>Rows of each task</h2><div class="hot">${hot}</div>`}
${sources.length > 0 && markup`<h2>Source</h2><p class="dim">Comments are left out, and so are strings that name no column or table, since they can hold secrets.</p>${sources}`}
</body>
</html>
`.markup;
}
