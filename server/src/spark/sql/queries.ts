/** From a query's syntax tree to the steps that DataFrame code would make. */
import { bare, isApply, partsOf, UNREADABLE, type Column, type Named } from "../../columns/column";
import { aggregatesIn } from "../../columns/grouping";
import { asOnePart } from "../../columns/names";
import { resolve } from "../../columns/resolve";
import { sideBySide } from "../../columns/operations/join";
import { declared, isComplete, unknownSchema, type Schema } from "../../columns/schema";
import { isStar } from "../../columns/typing";
import { UNKNOWN } from "../../columns/types";
import { HOLE } from "../../frontends/ir";
import { removalOf } from "../../frontends/sql/hints";
import { spanOf } from "../../frontends/sql/tokens";
import type {
  Expression,
  Hint,
  Join,
  Keyworded,
  Operation,
  Pivot,
  Query,
  Select,
  Word,
} from "../../frontends/sql/tree";
import { sessionOf } from "../../plan/settings";
import type { Step } from "../../plan/steps";
import { addAggregate } from "../aggregates";
import { addJoin, addSetOperation } from "../combinations";
import { addAssignment, addNames, addSelect } from "../projections";
import { addFilter, addRepartition, addSort } from "../rows";
import { addAlias, addStep, noteColumns } from "../steps";
import { withWindows } from "../windows";
import { SourceBinder } from "./sources";

const BROADCASTS = /^(BROADCAST|BROADCASTJOIN|MAPJOIN)$/;

function wholeNumber(expression: Expression | undefined): number | undefined {
  return expression?.kind === "number" && /^\d+$/.test(expression.text) ? Number(expression.text) : undefined;
}

export class QueryBinder extends SourceBinder {
  /** Those of the `SELECT` whose `FROM` clause is being bound. */
  private hints: readonly Hint[] = [];
  /** The rows that the clause which is being bound works on. */
  private rows?: Schema;
  /** `holes` when the query began. */
  private holesBefore = 0;

  query(query: Query, hints = query.hints): Step {
    const outer = {
      definitions: this.definitions,
      windows: this.windows,
      hints: this.hints,
      rows: this.rows,
      holesBefore: this.holesBefore,
    };
    this.define(query.definitions, query.recursive);
    Object.assign(this, { windows: query.windows, hints, holesBefore: this.holes });
    const { source, operations } = query;
    let step = this.source(source);
    if (source.kind === "table" && operations[0]?.kind !== "alias") step = this.hinted(step, source.name.parts.at(-1));
    // Spark names a subquery of a `FROM` clause that has no alias, which hides the columns that it left out.
    const isSubquery = source.kind === "query" && !source.bracketsOnly;
    if (isSubquery && operations[0]?.kind !== "alias" && operations.some(({ kind }) => kind === "select"))
      step = addAlias(this.m, step, this.call("alias", { ...spanOf(source), keywords: spanOf(source) }), "subquery");
    // The hints that partition the result come before its order and its limit.
    const last = operations.findLastIndex(({ kind }) => kind === "select" || kind === "filter" || kind === "distinct");
    for (const [index, operation] of operations.entries()) {
      this.rows = step.schema;
      step = this.operation(step, operation, operations.slice(index + 1, index + 3));
      if (index === last) step = this.partitioned(step, query.hints);
    }
    this.holes = this.holesBefore;
    Object.assign(this, outer);
    return step;
  }

  protected define(definitions: Query["definitions"], recursive: boolean): void {
    for (const { name, columns, query } of definitions) {
      const key = name.text.toLowerCase();
      if (recursive) this.definitions = new Map(this.definitions).set(key, undefined);
      const step = this.renamed(this.query(query), columns, { ...spanOf(name), keywords: name });
      this.definitions = new Map(this.definitions).set(key, step);
    }
  }

  protected subquery(query: Query): Step {
    const step = this.within(this.rows ?? unknownSchema(), () => this.query(query));
    step.escapes = true;
    return step;
  }

  /** Binds the expressions of `work` on rows that no step gives. */
  on<T>(rows: Schema, work: () => T): T {
    const before = this.rows;
    this.rows = rows;
    const result = work();
    this.rows = before;
    return result;
  }

  private within(rows: Schema, work: () => Step): Step {
    const { m } = this;
    const { outerRows } = m;
    m.outerRows = [
      rows,
      ...(rows.grouping ? [rows.grouping.input] : []),
      ...(rows.hidden ? [rows.hidden] : []),
      ...outerRows,
    ];
    const step = work();
    m.outerRows = outerRows;
    return step;
  }

  renamed(input: Step, columns: readonly Word[], clause: Keyworded): Step {
    return columns.length > 0 ? addNames(this.m, input, this.call("toDF", clause), this.allNamed(columns)) : input;
  }

  private operation(input: Step, operation: Operation, next: readonly Operation[]): Step {
    const { m } = this;
    const call = (name: string): ReturnType<typeof this.call> => this.call(name, operation);
    switch (operation.kind) {
      case "alias": {
        const name = operation.name?.text.includes(HOLE) ? undefined : operation.name?.text;
        return this.hinted(
          addAlias(m, this.renamed(input, operation.columns, operation), call("alias"), name),
          operation.name,
        );
      }
      case "sample":
        return addStep(m, "pass", call("sample"), [input], { role: "sample" });
      case "offset":
        return input;
      case "distinct":
        return addStep(m, "distinct", call("distinct"), [input], {}, { operation: { kind: "distinct" } });
      case "hole": {
        this.holes++;
        const schema =
          next.length === 0 && (input.kind === "project" || input.kind === "aggregate")
            ? input.schema
            : unknownSchema();
        return addStep(m, "pass", call("unknown"), [input], { role: "unknown" }, { schema });
      }
      case "transform": {
        const fields = this.allNamed(operation.columns)?.map((named) => ({ ...named, type: UNKNOWN }));
        return addStep(
          m,
          "pass",
          call("transform"),
          [input],
          { role: "unknown" },
          { schema: fields?.length ? declared(fields) : unknownSchema() },
        );
      }
      case "join":
        return this.join(input, operation, next[0]?.kind === "hole");
      case "generate": {
        const value = this.column(operation.call);
        const names = this.allNamed(operation.columns);
        const column: Column =
          names?.length === 0
            ? value
            : { kind: "alias", ...(names?.length === 1 ? names[0] : { names }), column: value };
        const qualifier = operation.alias ? [operation.alias.text.toLowerCase()] : [];
        return addStep(
          m,
          "project",
          call("withColumn"),
          [input],
          { columns: [column], keepsOthers: true },
          { operation: { kind: "generate", column, qualifier } },
        );
      }
      case "pivot":
        return this.pivot(input, operation);
      case "unpivot": {
        const groups = operation.groups.map((group) => this.columns(group));
        const [label, ...values] = this.allNamed([operation.label, ...operation.values]) ?? [];
        const isKnown = label && groups.flat().every(({ kind }) => kind === "reference");
        const facts = isKnown
          ? { operation: { kind: "unpivot", groups, label, values } as const }
          : { schema: unknownSchema() };
        return addStep(m, "pass", call("unpivot"), [input], { role: "reshape" }, facts);
      }
      case "filter": {
        const condition = this.column(operation.condition);
        return addFilter(m, input, call("filter"), condition, operation.clause === "qualify");
      }
      case "select":
        return this.select(input, operation, next[0]);
      case "assign":
        return addAssignment(m, input, call("withColumns"), this.columns(operation.items));
      case "set": {
        const method = { union: "union", intersect: "intersect", except: "exceptAll" }[operation.operation];
        const step = addSetOperation(m, input, this.query(operation.right), call(method), {
          kind: "set",
          operation: operation.operation,
        });
        const keywords = { ...spanOf(operation.keywords), keywords: operation.keywords };
        return method === "union" && !operation.all
          ? addStep(m, "distinct", this.call("distinct", keywords), [step], {})
          : step;
      }
      case "limit":
        return addStep(m, "limit", call("limit"), [input], { count: wholeNumber(operation.count) });
      default: {
        const { kind } = operation;
        const keys = operation.keys.map((key) => this.sortKey(key, input.schema));
        const spread =
          kind === "distribute" || kind === "cluster"
            ? addRepartition(m, input, call("repartition"), { keys, shuffle: true })
            : input;
        return kind === "distribute"
          ? spread
          : addSort(m, spread, call(kind === "order" ? "orderBy" : "sortWithinPartitions"), keys);
      }
    }
  }

  /** `ORDER BY 2` and `ORDER BY ALL` mean columns of the result. */
  private sortKey(key: Expression, { output, rest }: Schema): Column {
    const value = key.kind === "ordered" ? key.value : key;
    const position = wholeNumber(value);
    const isAll = value.kind === "name" && value.parts.length === 1 && value.parts[0]?.text.toLowerCase() === "all";
    if (position === undefined) return isAll && output.withKey("all").length === 0 ? UNREADABLE : this.column(key);
    const { name, key: lower = "" } = (rest.length === 0 && output.all()[position - 1]) || {};
    const column: Column =
      name === undefined || output.withKey(lower).length > 1
        ? UNREADABLE
        : { kind: "reference", name: asOnePart(name) };
    return key.kind === "ordered" && key.descending
      ? { kind: "apply", name: "desc", operands: [column], site: this.site(key) }
      : column;
  }

  private join(left: Step, join: Keyworded & Join, hasHole: boolean): Step {
    const { source } = join.right;
    // A table function can use the left side, which is as good as a condition.
    const isDependent =
      join.lateral || (source.kind === "function" && source.call.name.parts[0]?.text.toLowerCase() !== "range");
    const bind = (): Step => this.query(join.right, this.hints);
    const right = isDependent ? this.within(left.schema, bind) : bind();
    const { on, using: names, natural } = join;
    const condition = on && this.on(sideBySide(left.schema, right.schema), () => this.column(on));
    const using = natural ? "natural" : names?.map((name) => this.reference([name], name)).map((key) => wholeName(key));
    const isUnseen = natural || (!on && !names && (isDependent || hasHole || this.holes > this.holesBefore));
    const isFree = !condition && !using && !isUnseen;
    const type = isFree && join.type === "inner" ? "cross" : !isFree && join.type === "cross" ? "inner" : join.type;
    const call = this.call(type === "cross" ? "crossJoin" : "join", join);
    // What is put in as the whole condition is still a condition, and no list of names.
    const checked = condition?.kind === "unreadable" ? undefined : condition;
    return addJoin(
      this.m,
      left,
      call,
      { kind: "join", type, right, using, condition: checked },
      isUnseen ? UNREADABLE : condition,
    );
  }

  private select(input: Step, select: Keyworded & Select, next: Operation | undefined): Step {
    const { m } = this;
    const { items, groupBy } = select;
    const [only] = items;
    if (!groupBy && items.length === 1 && only?.kind === "star" && only.of.length + only.except.length === 0)
      return input;
    const { holes } = this;
    const columns = this.columns(items);
    const hasHole = holes > this.holesBefore || next?.kind === "hole" || items.some(({ kind }) => kind === "hole");
    const isHaving = next?.kind === "filter" && next.clause === "having";
    if (!groupBy && aggregatesIn(columns).length === 0) {
      const step = addSelect(m, input, this.call("select", select), columns);
      // The list may be `count(*)`, which would leave one row; and `HAVING` can aggregate by itself.
      const isOpen = isHaving || items.some(({ kind }) => kind === "hole");
      return isOpen
        ? addStep(
            m,
            "pass",
            this.call("unknown", select),
            [step],
            { role: "unknown" },
            isHaving ? { schema: unknownSchema() } : {},
          )
        : step;
    }
    const byAlias: Column[] = [];
    const plain = columns.filter((column) => aggregatesIn([column]).length === 0);
    const keys = groupBy?.all
      ? plain
      : (groupBy?.keys ?? []).flatMap((key) => this.groupingKey(key, input.schema, columns, plain, byAlias));
    // On an open schema, an alias that is a key may as well be a column of its name.
    const isShadowed = (name: Column): boolean =>
      !isComplete(input.schema) &&
      partsOf(...plain).some(
        (part) =>
          part.kind === "reference" && name.kind === "reference" && part.name.toLowerCase() === name.name.toLowerCase(),
      );
    const operation = {
      kind: "aggregate",
      keys: groupBy?.all ? [] : keys,
      outputs: columns,
      sets: groupBy?.sets,
      hasHole: hasHole || groupBy?.all === true || byAlias.some(isShadowed),
    } as const;
    const step = addAggregate(
      m,
      input,
      this.call("groupBy", groupBy ?? select),
      { keys, aggregates: columns },
      operation,
    );
    if (byAlias.length > 0) noteColumns(m, step, { kind: "use", columns: byAlias, optional: true }, [step.schema]);
    return withWindows(m, step, columns);
  }

  /** A key can be the position or the alias of an output. A column of the input goes before an alias. */
  private groupingKey(
    key: Expression,
    input: Schema,
    columns: readonly Column[],
    plain: readonly Column[],
    byAlias: Column[],
  ): Column[] {
    const position = wholeNumber(key);
    if (position !== undefined)
      return [
        (!columns.some((each) => isStar(each) || each.kind === "unreadable") && columns[position - 1]) || UNREADABLE,
      ];
    const column = this.column(key);
    if (isApply(column, "struct") && key.kind === "row") return [...column.operands];
    const name = key.kind === "name" && key.parts.length === 1 ? key.parts[0]?.text : undefined;
    const aliased = plain.find((each) => each.kind === "alias" && each.name?.toLowerCase() === name?.toLowerCase());
    if (name === undefined || !aliased || resolve(input, [name], sessionOf(this.m.plan)).kind === "found")
      return [column];
    if (
      bare(aliased).kind !== "reference" ||
      partsOf(aliased).every((part) => part.kind !== "reference" || part.name !== name)
    )
      byAlias.push(column);
    return [aliased];
  }

  private pivot(input: Step, pivot: Keyworded & Pivot): Step {
    const nameOf = (value: Expression): Named | undefined => {
      const [word] = value.kind === "alias" ? value.names : value.kind === "string" ? [value.value] : [];
      if (value.kind === "number") return /^-?\d+$/.test(value.text) ? { name: value.text } : undefined;
      return word && this.allNamed([word])?.[0];
    };
    const names = pivot.values.map(nameOf);
    const values = names.every((name) => name !== undefined) ? names : undefined;
    const operation = {
      kind: "aggregate",
      keys: undefined,
      outputs: this.columns(pivot.aggregates),
      pivot: { columns: this.columns(pivot.columns), values },
    } as const;
    return addStep(this.m, "pass", this.call("pivot", pivot), [input], { role: "unknown" }, { operation });
  }

  /** Applies the hints that name a relation. */
  private hinted(relation: Step, label: Word | undefined): Step {
    let step = relation;
    for (const hint of this.hints) {
      const isBroadcast = BROADCASTS.test(hint.name);
      const index = hint.operands.findIndex(
        (each) => each.kind === "name" && each.parts.at(-1)?.text.toLowerCase() === label?.text.toLowerCase(),
      );
      if (index < 0 || !(isBroadcast || (hint.name === "SKEW" && index === 0))) continue;
      const whole = (isBroadcast ? removalOf(hint.operands, index) : undefined) ?? hint;
      step = addStep(this.m, "hint", this.call("hint", { ...spanOf(whole), keywords: hint.keywords }), [step], {
        name: isBroadcast ? "broadcast" : "skew",
      });
    }
    return step;
  }

  /** Applies the hints that partition a query's result. */
  private partitioned(result: Step, hints: readonly Hint[]): Step {
    let step = result;
    for (const hint of hints.filter(({ name }) => /^(COALESCE|REPARTITION(_BY_RANGE)?)$/.test(name))) {
      const [first] = hint.operands;
      const shuffle = hint.name !== "COALESCE";
      const isCounted = first !== undefined && (first.kind !== "name" || first.parts[0]?.text === HOLE);
      const keys = shuffle ? this.columns(hint.operands.slice(Number(isCounted))) : [];
      const counted = { count: wholeNumber(first), countSite: isCounted ? this.site(first) : undefined };
      step = addRepartition(this.m, step, this.call(shuffle ? "repartition" : "coalesce", hint), {
        ...counted,
        keys,
        shuffle,
      });
    }
    return step;
  }
}

/** A key of `USING` is taken whole. */
function wholeName(key: Column): Column {
  return key.kind === "reference" ? { ...key, name: key.name.replace(/^`|`$/g, "") } : key;
}
