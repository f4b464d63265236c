/** Finds a step again after edits, by what it does and not by where it stands. */
import { namesRead, partsOf, type Column } from "../columns/column";
import { focusOf, locationOf, type Site } from "../places/site";
import { columnsIn, keepsOrder, skipBack } from "../plan/lineage";
import type { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import { grouped } from "../source/groups";
import { expectedOf } from "./placement/expected";
import { type Anchor } from "./summary";

/** FNV-1a, twice. It only has to tell edits apart. */
function digest(...parts: readonly unknown[]): string {
  const text = JSON.stringify(parts);
  let [low, high] = [0x811c9dc5, 0x9747b28c];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(index), 0x5bd1e995);
  }
  return (low >>> 0).toString(36) + (high >>> 12).toString(36);
}

function codeOf(site: Site): string {
  const { document, start, end } = locationOf(site);
  return document.text
    .slice(start, end)
    .replace(/\s|(#|\/\/).*/g, "")
    .replaceAll("'", '"');
}

function lineTextOf(site: Site): string {
  const { document, start } = focusOf(site);
  const before = /[^\r\n]*$/.exec(document.text.slice(Math.max(0, start - 200), start))?.[0] ?? "";
  return (before + (/^[^\r\n]*/.exec(document.text.slice(start, start + 200))?.[0] ?? "")).replace(/\s/g, "");
}

function spelled(columns: readonly Column[]): unknown[] {
  return partsOf(...columns).map((part) => {
    if (part.kind === "udf") return [part.udf.runtime, part.udf.body && codeOf(part.udf.body.site)];
    return part.kind === "constant" ? [part.value] : "name" in part ? part.name : part.kind;
  });
}

/** The name of a variable in a path is no part of what is read. */
function targetOf(step: Step): string | undefined {
  return step.kind === "read" || step.kind === "write" ? step.target?.replace(/\{[^}]*\}/g, "{}") : undefined;
}

function detailsOf(step: Step): unknown {
  switch (step.kind) {
    case "read":
      return [targetOf(step), step.format, step.from === "local" && codeOf(step.site)];
    case "write":
      return [targetOf(step), step.format, spelled(step.partitionBy?.columns ?? []), step.bucketBy?.count];
    case "join":
      return [step.type, spelled(step.using ?? [])];
    case "window":
      return step.windows.map(({ window }) => [spelled(window.partitionBy ?? []), spelled(window.orderBy)]);
    case "repartition":
      return [step.count, step.shuffle];
    case "hint":
      return step.name;
    case "set":
      return step.operation;
    case "action":
      return step.effect;
    case "limit":
      return step.count;
    case "map":
    case "pass": {
      // Their arguments are not in the plan.
      const { document, start } = focusOf(step.site);
      return document.text.slice(start, locationOf(step.site).end).replace(/\s/g, "");
    }
    default:
      return undefined;
  }
}

function ownDigest(step: Step): string {
  return digest(step.kind, detailsOf(step), spelled(columnsIn(step)));
}

/** What stands right before a step to change how it runs: a hint, a repartition, a filter or a salt on its keys. */
function preparations(step: Step): string[] {
  const keys = expectedOf(step).flatMap((each) => each.keys?.names ?? []);
  const touchesKey = (each: Step): boolean =>
    each.kind === "filter"
      ? namesRead([each.condition]).some((name) => keys.includes(name))
      : each.kind === "project" &&
        each.columns.some((column) => column.kind === "alias" && keys.includes(column.name?.toLowerCase() ?? ""));
  return step.inputs.map((input) => {
    const found: Step[] = [];
    const last = skipBack(input, (each) => {
      if (each.kind === "hint" || touchesKey(each)) found.push(each);
      return keepsOrder(each);
    });
    return [...found, ...(last.kind === "repartition" ? [last] : [])].map(ownDigest).join();
  });
}

export interface Found {
  readonly step: Step;
  readonly site: Site;
  /** Nothing before it has changed either. */
  readonly sameLineage: boolean;
}

export class Anchors {
  private readonly lineages = new Map<Step, string>();
  private readonly signatures = new Map<Step, string>();
  private readonly twins: Map<string | undefined, Step[]>;

  constructor(plan: Plan) {
    const sources = new Map<Step, readonly string[]>();
    for (const step of plan.all) {
      const own = ownDigest(step);
      const inherited = step.inputs.flatMap((input) => sources.get(input) ?? []);
      sources.set(step, step.kind === "read" ? [own] : [...new Set(inherited)].sort());
      this.lineages.set(
        step,
        digest(
          own,
          step.inputs.map((input) => this.lineages.get(input)),
        ),
      );
      if (step.kind === "action" || expectedOf(step).length > 0)
        this.signatures.set(step, digest(own, sources.get(step), preparations(step)));
    }
    this.twins = grouped(this.signatures.keys(), (step) => this.signatures.get(step));
  }

  /** `relative` makes a path of the project's files relative to its folder. */
  of(step: Step, part: number, program: string, relative: (path: string) => string): Anchor {
    const at = focusOf(siteOf(step, part));
    const { line, cell } = at.document.locate(at);
    const signature = this.signatures.get(step) ?? "";
    const twins = this.twins.get(signature) ?? [];
    return {
      ...{ program: relative(program), path: relative(at.document.path), line, cell, part, signature },
      lineage: this.lineages.get(step) ?? "",
      text: digest(lineTextOf(step.site)),
      twin: [twins.indexOf(step), twins.length],
    };
  }

  /** Undefined if the step has changed, is gone, or cannot be told from another. */
  find({ signature, lineage, text, twin: [place, count], part }: Anchor): Found | undefined {
    const twins = this.twins.get(signature) ?? [];
    const sameLineage = (step: Step): boolean => this.lineages.get(step) === lineage;
    const sameText = (step: Step): boolean => digest(lineTextOf(step.site)) === text;
    // Where a twin has changed or gone, the one that is left must not inherit its numbers.
    const alike = twins.filter((step) => sameLineage(step) && sameText(step));
    const inPlace = twins.length === count ? twins[place] : undefined;
    const gained = twins.length > count ? [twins.filter(sameLineage), twins.filter(sameText)] : [];
    const step = [alike, ...gained].find((steps) => steps.length === 1)?.[0] ?? inPlace;
    return step && { step, site: siteOf(step, part), sameLineage: sameLineage(step) };
  }
}

function siteOf(step: Step, part: number): Site {
  return expectedOf(step)[part]?.site ?? step.site;
}
