import type { Program } from "../frontends/ir";
import { namesBoundBy } from "../interpreter/declarations";
import { isPlainMethod } from "../interpreter/functions";
import type { SourceDocument, Span } from "../source/document";
import { indexAt } from "../source/lines";
import { mentions } from "./mentions";
import { showsSpark } from "./relevance";

/** Stands for what every importer depends on. */
export const ALWAYS = "*";

/** A top-level statement, or a member of a top-level class. */
interface Holder extends Span {
  /** The top-level name that it is found under. */
  readonly name: string;
  /** It stays the same for as long as the code of `name` does. */
  readonly label: string;
}

/** Among names, this stands for whether a pattern matches anywhere in the file. */
export function patternName({ source, flags }: RegExp): string {
  return `/${flags}/${source}`;
}

/**
 * The code behind each name of a Python module. An importer's analysis stands for as long as the names that it looked
 * up have the same code, wherever in the file that has moved. It holds no nodes, so it outlives the next edit.
 */
export class Definitions {
  private readonly code = new Map<string, string[]>();
  private readonly holders: Holder[] = [];
  private starts?: number[];

  constructor(
    private readonly document: SourceDocument,
    { body, errors }: Program,
  ) {
    const { text } = document;
    const errorsIn = ({ start, end }: Span): number => errors.filter((at) => at.start <= end && start <= at.end).length;
    // How broken code is read depends on the text around it.
    const codeOf = (node: Span): string => (errorsIn(node) > 0 ? text : text.slice(node.start, node.end));
    for (const statement of body.body) {
      const names = namesBoundBy(statement);
      const name = names[0] ?? "";
      const label = `${name}:${String(this.code.get(name)?.length ?? 0)}`;
      this.holders.push({ start: statement.start, end: statement.end, name, label });
      if (statement.kind !== "class") {
        for (const each of names.length > 0 ? names : [""]) this.add(each, codeOf(statement));
        continue;
      }
      const outline = [text.slice(statement.start, statement.body[0]?.start ?? statement.end)];
      let elsewhere = errorsIn(statement);
      for (const [index, member] of statement.body.entries()) {
        this.holders.push({ start: member.start, end: member.end, name, label: `${label}.${String(index)}` });
        outline.push(isPlainMethod(member) ? `def ${member.name}` : codeOf(member));
        if (!isPlainMethod(member)) continue;
        this.add(member.name, codeOf(member), ".");
        elsewhere -= errorsIn(member);
      }
      this.add(name, elsewhere > 0 ? text : outline.join("\0"));
    }
  }

  /** Equal for two versions of the file only if `name` means the same in both. Methods go by their own names. */
  codeOf(name: string): string {
    const { document } = this;
    const [, flags, source] = name.startsWith("/") ? (/^\/(\w*)\/([^]*)$/.exec(name) ?? []) : [];
    if (source !== undefined) return String(mentions(document, new RegExp(source, flags)));
    const code = [...(this.code.get(name) ?? []), ".", ...(this.code.get(`.${name}`) ?? [])].join("\0");
    return name === ALWAYS ? `${String(showsSpark(document))}${code}` : code;
  }

  /** Says where an offset is in a way that edits of other code leave alone, as long as `name` is unchanged. */
  anchor(offset: number): { readonly name: string; readonly place: string } {
    const holder = this.holders[indexAt((this.starts ??= this.holders.map(({ start }) => start)), offset)];
    return { name: holder?.name ?? "", place: `${holder?.label ?? ""}+${String(offset - (holder?.start ?? 0))}` };
  }

  private add(name: string, code: string, prefix = ""): void {
    const known = this.code.get(prefix + name);
    if (known) known.push(code);
    else this.code.set(prefix + name, [code]);
  }
}

const known = new WeakMap<SourceDocument, Definitions | undefined>();

/** Importers depend on all of any other kind of file. */
export function isPlainModule({ path, notebook }: SourceDocument): boolean {
  return /\.py$/i.test(path) && !notebook;
}

export function definitionsOf(document: SourceDocument, lower: () => readonly Program[]): Definitions | undefined {
  if (known.has(document)) return known.get(document);
  const [program] = isPlainModule(document) ? lower() : [];
  const definitions = program?.language === "python" ? new Definitions(document, program) : undefined;
  known.set(document, definitions);
  return definitions;
}
