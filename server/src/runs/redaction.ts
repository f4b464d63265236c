/** A page gets passed around, and code holds passwords. So it shows no comment, and of strings only what we resolved. */
import { partsOf } from "../columns/column";
import { type Location, locationOf } from "../places/site";
import { columnsIn } from "../plan/lineage";
import { namesIn } from "../plan/mentions";
import type { Plan } from "../plan/plan";
import { publicName } from "./log/secrets";
import type { Language, SourceDocument } from "../source/document";
import { words } from "../spark/data/words";

const STRINGS = /("""|''')[^]*?(?:\1|$(?![^]))|(["'])(?:\\.|(?!\2)[^\\\r\n])*\2/;
const COMMENTS = { python: /#[^\r\n]*/, scala: /\/\/[^\r\n]*|\/\*[^]*?\*\//, sql: /--[^\r\n]*|\/\*[^]*?\*\// };
const WORD = /[\p{L}\p{N}_]+/gu;
/** A name or a dotted path that is filled in. Anything else between braces can be JSON. */
const HOLE = /\$?\{[\w.]+\}|\$\w+/g;
const SQL_WORDS = words(`
  select distinct from where group by having order sort asc desc nulls first last limit with as on using join inner left
  right full outer cross semi anti union all intersect except and or not in is null true false like between exists case
  when then else end over partition rows range unbounded preceding following current row insert into overwrite table
  values merge matched update set delete create replace temporary view if cache lateral qualify date timestamp interval`);

function blank(text: string): string {
  return text.replace(/[^\r\n]+/g, "…");
}

export class Redactor {
  /** The words in the names of columns, tables and paths, in lower case. */
  private readonly names = new Set<string>();
  /** Where SQL or a column's name was read out of a string. */
  private readonly resolved: Location[] = [];

  constructor(plans: Iterable<Plan>) {
    const add = (name: string | undefined): void => {
      for (const [word] of name?.toLowerCase().matchAll(WORD) ?? []) this.names.add(word);
    };
    for (const plan of plans) {
      for (const step of plan.all) {
        if (step.kind === "read" || step.kind === "write") add(publicName(step.target ?? "")?.replace(HOLE, ""));
        if (step.kind === "pass") add(step.name);
        if (step.site.origin.host) this.resolved.push(locationOf(step.site));
        // Not the names of all columns: Spark names one after the literal that fills it.
        if (step.kind === "read") for (const name of namesIn(step.schema)) add(name);
        for (const part of partsOf(...columnsIn(step))) if (part.kind === "alias") add(part.name);
      }
      for (const { reference } of plan.mentions.map(({ mention }) => mention)) {
        add(reference.name);
        if (reference.at) this.resolved.push(reference.at);
      }
    }
  }

  /** The text of a document, in which every line keeps its number. */
  shown({ path, text }: SourceDocument): string {
    const language = /\.sql$/i.test(path) ? "sql" : /\.(scala|sc)$/i.test(path) ? "scala" : "python";
    const starts = this.resolved.filter(({ document }) => document.path === path).map(({ start }) => start);
    return this.withStrings(text, language, (inner, from) => {
      if (language === "sql") return blank(inner);
      if (starts.some((start) => from <= start && start < from + inner.length)) return this.sql(inner);
      const plain = inner.replace(HOLE, "");
      const all = plain.toLowerCase().match(WORD) ?? [];
      const isName = all.every((word) => this.names.has(word)) && /^[\s./:,`*-]*$/.test(plain.replace(WORD, ""));
      return isName ? inner : blank(inner);
    });
  }

  /** Without comments, and with what `show` makes of the inside of each string. */
  private withStrings(code: string, language: Language, show: (inner: string, start: number) => string): string {
    const texts = new RegExp(`${STRINGS.source}|${COMMENTS[language].source}`, "g");
    return code.replace(texts, (text, long: string | undefined, short: string | undefined, start: number) => {
      const quote = long ?? short;
      if (quote === undefined) return text.replace(/[^\r\n]+/g, "");
      return quote + show(text.slice(quote.length, -quote.length), start + quote.length) + quote;
    });
  }

  /** Its keywords, its functions and the names that we know. */
  private sql(text: string): string {
    const parts = new RegExp(`${HOLE.source}|(${WORD.source})(\\()?`, "gu");
    return this.withStrings(text, "sql", blank).replace(parts, (all, word?: string, call?: string) => {
      const lower = word?.toLowerCase();
      const isShown =
        lower === undefined || call || SQL_WORDS.has(lower) || this.names.has(lower) || /^\d{1,3}$/.test(lower);
      return isShown ? all : "…";
    });
  }
}
