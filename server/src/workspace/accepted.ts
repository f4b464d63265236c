import { RANK } from "../engine";
import type { Finding, Severity } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import { digest } from "./store";

/** A finding that is not news: one of a baseline, or of an earlier commit. */
export interface Entry {
  readonly rule: string;
  readonly fingerprint: string;
  /** The tables and paths that reached it. If absent, any may. */
  readonly sources?: readonly string[];
  /** If present, the same finding at a higher level is new. */
  readonly severity?: Severity;
}

/** Names a finding by its code and not by its place, so it survives moved lines, new indentation and new line ends. */
export function fingerprintOf(finding: Finding, document: SourceDocument | undefined): string {
  const code = [finding.statement, finding.span].map((span) => document?.text.slice(span.start, span.end) ?? "");
  return digest(code.map((text) => text.replace(/[\s\\]+/g, "").replaceAll("'", '"')).join("\n")).slice(0, 16);
}

export function entryOf(finding: Finding, document: SourceDocument | undefined): Entry {
  const sources = finding.feeds && [...new Set(finding.feeds.map(({ name }) => name))].sort();
  return { rule: finding.rule, fingerprint: fingerprintOf(finding, document), sources };
}

function covers({ sources, severity }: Entry, finding: Finding): boolean {
  const isKnown = finding.feeds?.every(({ name, large }) => !large || !sources || sources.includes(name)) ?? true;
  return isKnown && RANK[finding.severity] <= RANK[severity ?? finding.severity];
}

function keyOf({ rule, fingerprint }: Entry): string {
  return `${rule} ${fingerprint}`;
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Removes the first item that fits, and gives it. */
function take<Item>(items: Item[] | undefined, fits: (item: Item) => boolean): Item | undefined {
  const index = items?.findIndex(fits) ?? -1;
  return index < 0 ? undefined : items?.splice(index, 1)[0];
}

/** Tells old findings from new ones. An entry covers one finding, so a further copy of old code is new. */
export class Accepted {
  private readonly byFile = new Map<string, Entry[]>();

  add(path: string, entry: Entry): void {
    append(this.byFile, path, entry);
  }

  entries(): (Entry & { readonly path: string })[] {
    return [...this.byFile].flatMap(([path, entries]) => entries.map((entry) => ({ ...entry, path })));
  }

  newAmong(path: string, findings: readonly Finding[], document: SourceDocument | undefined): Finding[] {
    return this.match(path, findings, document).fresh;
  }

  /**
   * Lets entries go along with their code. One that its own file has no more use for passes to a like finding that is
   * new in another. `isKnown` tells of a file outside `findings` that it has none: it is gone, or was checked.
   */
  follow(
    findings: ReadonlyMap<string, readonly Finding[]>,
    documentOf: (path: string) => SourceDocument | undefined,
    isKnown: (path: string) => boolean,
  ): void {
    const spare = new Map<string, { from: string; entry: Entry }[]>();
    const fresh = new Map<string, Finding[]>();
    for (const path of new Set([...this.byFile.keys(), ...findings.keys()])) {
      const own = findings.get(path);
      if (!own && !isKnown(path)) continue;
      const matched = this.match(path, own ?? [], own?.length ? documentOf(path) : undefined);
      for (const entry of matched.spare) append(spare, keyOf(entry), { from: path, entry });
      if (matched.fresh.length > 0) fresh.set(path, matched.fresh);
    }
    for (const [path, homeless] of spare.size > 0 ? fresh : []) {
      const document = documentOf(path);
      for (const finding of homeless) {
        const moved = take(spare.get(keyOf(entryOf(finding, document))), ({ entry }) => covers(entry, finding));
        if (!moved) continue;
        take(this.byFile.get(moved.from), (entry) => entry === moved.entry);
        this.add(path, moved.entry);
      }
    }
  }

  private match(
    path: string,
    findings: readonly Finding[],
    document: SourceDocument | undefined,
  ): { fresh: Finding[]; spare: Entry[] } {
    const open = new Map<string, Entry[]>();
    for (const entry of this.byFile.get(path) ?? []) append(open, keyOf(entry), entry);
    const isOld = (finding: Finding): boolean =>
      take(open.get(keyOf(entryOf(finding, document))), (entry) => covers(entry, finding)) !== undefined;
    const fresh = findings.filter((finding) => open.size === 0 || !isOld(finding));
    return { fresh, spare: [...open.values()].flat() };
  }
}
