/** From what a `FROM` clause names to the steps that read it. */
import { widerType } from "../../columns/coercion";
import type { Column } from "../../columns/column";
import { declared, unknownSchema } from "../../columns/schema";
import { hasRole } from "../../columns/signatures";
import { UNKNOWN, type DataType } from "../../columns/types";
import { HOLE } from "../../frontends/ir";
import { spanOf } from "../../frontends/sql/tokens";
import type { Expression, FunctionCall, Name, Query, Source, Word } from "../../frontends/sql/tree";
import { hole, plainString, sliceOf, string, substitute } from "../../interpreter/strings";
import type { Piece, Str } from "../../interpreter/values";
import { sessionOf } from "../../plan/settings";
import type { Step } from "../../plan/steps";
import type { Span } from "../../source/document";
import { addRange } from "../local-data";
import { addSelect } from "../projections";
import { readPath, readTable } from "../readers";
import { addAlias, addRead, escapeViews, parameterFrame, typeIn } from "../steps";
import { ExpressionBinder } from "./expressions";

const FILE_FORMATS = /^(parquet|orc|json|csv|text|avro|delta|binaryfile|xml)$/;
const PLACEHOLDER = /\{\{[^{}]*\}\}|\$?\{([^{}\n]*)\}|\$([A-Za-z_]\w*)/g;

export function dotted({ parts }: Pick<Name, "parts">): string {
  return parts.map(({ text }) => text).join(".");
}

export abstract class SourceBinder extends ExpressionBinder {
  /** The common table expressions in scope, by lower-case name; undefined for one that is being defined, and reads itself. */
  protected definitions: ReadonlyMap<string, Step | undefined> = new Map();

  abstract query(query: Query): Step;

  /** A word as a string of the program, in which each part that is put in at run time keeps its name. */
  text(word: Word): Str {
    const at = this.locate(word);
    if (!word.text.includes(HOLE)) return string([{ text: word.text, at }]);
    const written = this.m.sqlText
      ? sliceOf(this.m.sqlText.text, word)
      : plainString(at.document.text.slice(at.start, at.end));
    const text = substitute(written, PLACEHOLDER, ([, braced, bare]) => [
      hole(/^\w+$/.exec(braced ?? bare ?? "")?.[0] ?? ""),
    ]);
    return text.text === word.text ? text : string([hole("")]);
  }

  nameOf({ parts }: Name): Str {
    return string(
      parts.flatMap((part, index): Piece[] => [...(index > 0 ? [{ text: "." }] : []), ...this.text(part).pieces]),
    );
  }

  protected source(source: Source): Step {
    switch (source.kind) {
      case "query":
        return this.query(source.query);
      case "table":
        return this.table(source.name, source.stream);
      case "values":
        return this.values(source.rows, source);
      case "function":
        return this.tableFunction(source.call, source.stream);
      case "nothing":
        return this.oneRow(source);
    }
  }

  private reading(name: string, span: Span): ReturnType<ExpressionBinder["call"]> {
    return this.call(name, { ...spanOf(span), keywords: spanOf(span) });
  }

  private oneRow(span: Span): Step {
    return addRead(this.m, this.reading("values", span), { from: "local", count: 1 }, { schema: declared([]) });
  }

  /** A frame that we know nothing of, but that it may read the views of these names. */
  unknown(names: readonly string[], span: Span): Step {
    escapeViews(this.m, names);
    return parameterFrame(this.m, this.site(span), undefined, false).step;
  }

  protected table(name: Name, streaming: boolean): Step {
    const { m } = this;
    const [first, second] = name.parts;
    const key = dotted(name).toLowerCase();
    const call = this.reading("table", name);
    const isStored = m.dbtModel?.reads.includes(name.start) === true;
    if (this.definitions.has(key) && !isStored) {
      const defined = this.definitions.get(key);
      return defined ? addAlias(m, defined, { ...call, name: "alias" }, key) : this.unknown([], name);
    }
    const format = first?.text.toLowerCase() ?? "";
    if (second && FILE_FORMATS.test(format) && name.end > second.end && !isStored)
      return readPath(m, { ...call, name: "load" }, this.text(second), format, streaming);
    const value = this.nameOf(name);
    // `spark.sql("… {orders}", orders=frame)`.
    const given = key === HOLE ? m.sqlText?.frames.get(value.pieces[0]?.hole ?? "") : undefined;
    if (key === HOLE && !given) this.holes++;
    return given ?? readTable(m, call, value, streaming).step;
  }

  private values(rows: readonly Expression[], span: Span): Step {
    const call = this.reading("values", span);
    const { holes } = this;
    const cells = rows.map((row) => this.columns(row.kind === "row" ? row.items : [row]));
    const isWritten = this.holes === holes && cells.every(({ length }) => length === cells[0]?.length);
    const typeAt = (at: number): DataType => {
      const types = cells.map((row) => (row[at] ? typeIn(this.m, row[at], declared([]), call.site) : UNKNOWN));
      return widerType(sessionOf(this.m.plan), [...new Set(types)], "greatest") ?? UNKNOWN;
    };
    const nameAt = (cell: Column, at: number): string => (cell.kind === "alias" && cell.name) || `col${String(at + 1)}`;
    const fields = isWritten ? (cells[0] ?? []).map((cell, at) => ({ name: nameAt(cell, at), type: typeAt(at) })) : [];
    // A row that is one struct has that struct's fields.
    const isStruct = fields.length === 1 && rows[0]?.kind !== "row" && !isPlain(fields[0]?.type);
    const schema = isWritten && !isStruct ? declared(fields) : unknownSchema();
    return addRead(this.m, call, { from: "local", count: this.holes === holes ? rows.length : undefined }, { schema });
  }

  private tableFunction(written: Span & FunctionCall, streaming: boolean): Step {
    const { m } = this;
    const name = dotted(written.name).toLowerCase();
    const call = this.reading(name, written);
    const generator = this.column(written);
    const operands = generator.kind === "apply" ? generator.operands : [];
    const [first] = written.operands;
    const numbers = operands.map((operand) =>
      operand.kind === "constant" && typeof operand.value === "number" ? operand.value : undefined,
    );
    if (name === "range") return addRange(m, call, numbers, false);
    if (hasRole(generator, "generator")) return addSelect(m, this.oneRow(written), call, [generator]);
    if (first?.kind === "string" && name === "table_changes")
      return readTable(
        m,
        { ...call, name: "table" },
        this.text(first.value),
        streaming,
        new Map([["readchangefeed", "true"]]),
      ).step;
    if (first?.kind === "string" && (name === "read_files" || name === "cloud_files")) {
      return readPath(m, { ...call, name: "load" }, this.text(first.value), "cloudfiles", streaming);
    }
    const names = written.operands.map((operand) =>
      operand.kind === "name" ? dotted(operand) : operand.kind === "hole" ? HOLE : "",
    );
    return this.unknown(names, written);
  }
}

function isPlain(type: DataType | undefined): boolean {
  return type?.kind !== "struct" && type?.kind !== "unknown";
}
