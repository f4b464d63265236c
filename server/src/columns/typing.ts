/** Works out the types of a step's expressions, and notes each name in them and all that Spark would refuse. */
import type { Location, Site } from "../places/site";
import type { Attribute, Fact } from "./attribute";
import { inEveryMode } from "./coercion";
import {
  bare,
  constantText,
  isApply,
  isConstant,
  nameOf,
  type Apply,
  type Column,
  type Reference,
  type Subquery,
  type Variable,
  type Windowed,
} from "./column";
import { Lookup } from "./lookup";
import { partsOfName } from "./names";
import { NO_NOTES, type Refusal } from "./notes";
import { fieldOf, foundAs, isFound } from "./resolve";
import { caseResult, parameterTypes, RESULTS, type Call } from "./results";
import { isComplete, type Schema } from "./schema";
import type { Session } from "./session";
import { formsOf, isInOrder, roleOf, sqlNameOf } from "./signatures";
import { BOOLEAN, eitherType, structOf, typeText, UNKNOWN, type DataType } from "./types";
import { windowFault } from "./windows";

/** What is nested deeper in an expression is not looked at. */
const MAX_DEPTH = 300;

export function isStar(column: Column): boolean {
  return column.kind === "reference" && (column.name === "*" || column.name.endsWith(".*"));
}

function article(type: DataType): string {
  const text = typeText(type)
    .replace(/[<(].*\?.*/, "")
    .replace(" ?", "");
  return `${/^[aeio]/.test(text) ? "an" : "a"} ${text.length > 60 ? type.kind : text}`;
}

export function describe(column: Column | undefined, type: DataType): string {
  const name = column && bare(column).kind === "reference" ? nameOf(bare(column)) : undefined;
  return name === undefined ? article(type) : `\`${name}\`, ${article(type)}`;
}

/** The conditions and values of a chain of `when`s in turn, and then the value of its `otherwise`. */
function armsOf(last: Apply): Column[] {
  const arms: (readonly Column[])[] = [];
  let link: Column | undefined = last;
  while (isApply(link, "when", "otherwise")) {
    const goesOn: boolean = link.name === "otherwise" || link.operands.length === 3;
    arms.push(link.operands.slice(Number(goesOn)));
    link = goesOn ? link.operands[0] : undefined;
  }
  return [...(link ? [{ kind: "unreadable" } as const, link] : []), ...arms.reverse().flat()];
}

export class Typing {
  /** The attributes that the expressions have read since `begin`. */
  private used = new Set<Attribute>();
  private readonly types = new Map<Column, DataType>();
  private readonly variables = new Map<Variable, DataType>();
  private depth = 0;
  /** For a filter or a sort after an aggregate: the rows before it. */
  private ungrouped?: Typing;

  constructor(readonly lookup: Lookup) {}

  /** The type of one of the step's expressions, and the attributes that it reads. */
  analyse(column: Column): { type: DataType; from: Attribute[]; fact: Fact | undefined } {
    this.used = new Set();
    this.types.clear();
    const type = this.of(column);
    return { type, from: [...this.used], fact: this.fact };
  }

  private get fact(): Fact | undefined {
    for (const { fact } of this.used) if (fact) return fact;
    return undefined;
  }

  refuse(kind: Refusal["kind"], message: string, at: Site | Location | undefined): DataType {
    this.lookup.context.notes.refuse({ kind, message, at, fact: kind === "type" ? this.fact : undefined });
    return UNKNOWN;
  }

  /** Of a part of the expression that was analysed last. */
  of(column: Column): DataType {
    if (column.kind === "constant" || column.kind === "type") return column.type;
    let type = this.types.get(column);
    if (type || this.depth >= MAX_DEPTH) return type ?? UNKNOWN;
    this.depth++;
    type = this.compute(column);
    this.depth--;
    this.types.set(column, type);
    return type;
  }

  private compute(column: Column): DataType {
    switch (column.kind) {
      case "reference":
        return this.reference(column);
      case "apply":
        return this.apply(column);
      case "alias":
      case "lambda":
        return this.of(column.column);
      case "windowed":
        return this.windowed(column);
      case "udf":
        for (const operand of column.operands) this.of(operand);
        return column.udf.returnType;
      case "variable":
        return this.variables.get(column) ?? UNKNOWN;
      case "subquery":
        return subqueryType(column);
      default:
        return UNKNOWN;
    }
  }

  private reference(reference: Reference): DataType {
    const resolution = isStar(reference) ? undefined : this.lookup.of(reference);
    if (!resolution || !isFound(resolution)) return UNKNOWN;
    this.used.add(resolution.attribute);
    return resolution.type;
  }

  private windowed(windowed: Windowed): DataType {
    const { partitionBy = [], orderBy } = windowed.window;
    for (const key of partitionBy) this.of(key);
    const fault = windowFault(
      windowed,
      orderBy.map((key) => this.of(key)),
    );
    if (fault) this.refuse("window", fault, windowed.column.kind === "apply" ? windowed.column.site : windowed.site);
    return windowed.column.kind === "apply" ? this.apply(windowed.column, true) : this.of(windowed.column);
  }

  /** After an aggregate, the arguments of another one are columns of the rows before it. */
  private typingOfOperands(apply: Apply, isWindowed: boolean): Typing {
    const { schema, context, reachesBack } = this.lookup;
    const { grouping } = schema;
    if (!grouping || !reachesBack || isWindowed || (roleOf(apply) ?? "aggregate") !== "aggregate") return this;
    return (this.ungrouped ??= new Typing(
      new Lookup({ ...context, outer: [schema, ...context.outer] }, grouping.input),
    ));
  }

  private apply(apply: Apply, isWindowed = false): DataType {
    const { lookup } = this;
    // The column is one of the frame that this one is a subquery of.
    if (apply.name === "outer") return UNKNOWN;
    const isCase = apply.name === "when" || apply.name === "otherwise";
    const operands = isCase ? armsOf(apply) : apply.operands;
    const name = sqlNameOf(apply);
    const typing = this.typingOfOperands(apply, isWindowed);
    const { mendsSelfJoin } = lookup;
    lookup.mendsSelfJoin ||= lookup.isJoin && isMendedEquality(apply);
    const types: DataType[] = [];
    for (const operand of operands) {
      if (operand.kind === "lambda") {
        const given = parameterTypes(name, types, types.length);
        for (const [at, parameter] of operand.parameters.entries())
          typing.variables.set(parameter, given[at] ?? UNKNOWN);
      }
      types.push(typing.of(operand));
    }
    lookup.mendsSelfJoin = mendsSelfJoin;
    for (const by of apply.modifiers?.by ?? []) typing.of(by);
    if (apply.custom) return UNKNOWN;
    if (name === "getField" || name === "getItem") return this.extracted(apply, types);
    const isWhole = isInOrder(apply) && !operands.some(isStar);
    const call = this.callOf(
      isWhole ? apply : { ...apply, unordered: true },
      operands,
      isWhole ? types : types.map(() => UNKNOWN),
    );
    return isCase ? caseResult(call) : (RESULTS.get(name)?.(call) ?? call.usual);
  }

  private callOf(apply: Apply, operands: readonly Column[], types: readonly DataType[]): Call {
    const { session } = this.lookup.context;
    let isRefused = false;
    const refuse = (message: string): DataType => {
      if (!isRefused) this.refuse("type", message, apply.site);
      isRefused = true;
      return UNKNOWN;
    };
    const speakOf = (at: number): string => describe(operands[at], types[at] ?? UNKNOWN);
    const usual = bySignature(session, apply, types, (at, wanted) => {
      const need = wanted === "?" ? "cannot take" : `needs ${wanted.length > 60 ? "another type" : wanted}, and gets`;
      return refuse(`\`${apply.name}\` ${need} ${speakOf(at)}.`);
    });
    return {
      apply,
      operands,
      types,
      session,
      usual,
      refuse,
      describe: speakOf,
      fieldName: (at) => fieldName(operands[at], at),
    };
  }

  /** `s["a"]`, `s.a` and `xs[0]`. A field's name is a mention too. */
  private extracted(apply: Apply, [type = UNKNOWN, keyType]: readonly DataType[]): DataType {
    const { lookup } = this;
    const [owner, key] = apply.operands;
    const name = constantText(key);
    const isByName = keyType?.kind === "string";
    if (type.kind === "map" || (type.kind === "array" && !isByName))
      return type.kind === "map" ? type.value : keyType?.kind === "unknown" ? UNKNOWN : type.element;
    if (type.kind !== "struct" && type.kind !== "array") {
      const isFlat =
        type.kind !== "unknown" && type.kind !== "void" && type.kind !== "other" && type.kind !== "variant";
      const what = describe(owner, type);
      return isFlat && key
        ? this.refuse("type", `Only an array, a map or a struct has items or fields, and this is ${what}.`, apply.site)
        : UNKNOWN;
    }
    const [attribute] = [...this.used].slice(-1);
    if (name === undefined || key?.kind !== "constant" || !attribute) return UNKNOWN;
    const resolution = fieldOf({ ...foundAs(attribute, "found", -1), type }, name, 0, lookup.context.session);
    const reference = { kind: "reference", name, at: key.at } as const;
    const noted = lookup.note({ reference, parts: [name], schema: lookup.schema, resolution, optional: false });
    return isFound(noted) ? noted.type : UNKNOWN;
  }
}

/** `a.k == b.k` of one column, or a comparison with a constant. */
function isMendedEquality(apply: Apply): boolean {
  if (!isApply(apply, "=", "<=>")) return false;
  const [a, b] = apply.operands.map((side) => (isApply(side, "cast") ? (side.operands[0] ?? side) : side));
  if (!a || !b || isConstant(a) || isConstant(b) || a.kind === "unreadable" || b.kind === "unreadable") return true;
  return a.kind === "reference" && b.kind === "reference" && nameOf(a)?.toLowerCase() === nameOf(b)?.toLowerCase();
}

function subqueryType({ use, frame: { schema } }: Subquery): DataType {
  const [only, second] = schema.output.all();
  if (use === "exists") return BOOLEAN;
  if (!only || !isComplete(schema)) return UNKNOWN;
  return second ? structOf([], true) : only.type;
}

/** The name that `struct` gives to a field. */
function fieldName(column: Column | undefined, position: number): string | undefined {
  if (column?.kind === "alias" || column?.kind === "variable") return column.name;
  if (column?.kind === "reference") return isStar(column) ? undefined : partsOfName(column.name).at(-1);
  const isExtracted = column?.kind === "unreadable" || isApply(column, "getField", "getItem");
  return isExtracted ? undefined : `col${String(position + 1)}`;
}

function bySignature(
  session: Session,
  apply: Apply,
  types: readonly DataType[],
  refuse: (position: number, wanted: string) => DataType,
): DataType {
  let refusal: readonly [number, string] | undefined;
  const type = inEveryMode(session, (mode) => {
    const forms = formsOf(sqlNameOf(apply), mode);
    const form = forms.find(({ takes }) => takes.length === types.length);
    // Without a form of that length, the last arguments of the longer ones are taken to be optional.
    const near = form ? [form] : forms.filter(({ takes }) => takes.length > types.length);
    const at = types.findIndex(
      ({ kind }, position) => near.length > 0 && near.every(({ takes }) => takes[position]?.refused.includes(kind)),
    );
    if (at < 0) {
      // With another number of arguments, only what all forms give is known.
      const given = form
        ? [form.gives(types)]
        : forms.map((each) => each.gives(each.takes.length > types.length ? types : types.slice(0, 1)));
      return given.length > 0 ? given.reduce(eitherType) : UNKNOWN;
    }
    refusal = [at, near[0]?.takes[at]?.wanted ?? "?"];
    return undefined;
  });
  return type ?? refuse(...(refusal ?? [0, "?"]));
}

/** The type of an expression on a frame's columns. It notes nothing. */
export function typeOf(column: Column, schema: Schema, session: Session, site: Site): DataType {
  const context = { session, site, notes: NO_NOTES, outer: [], isMadeFrom: () => false };
  return new Typing(new Lookup(context, schema)).of(column);
}

/** The faults of types that Spark's analyzer would find in some expressions, in such a session. */
export function refusalsOf(columns: readonly Column[], schema: Schema, session: Session, site: Site): Refusal[] {
  const refusals: Refusal[] = [];
  const notes = { ...NO_NOTES, refuse: (refusal: Refusal) => void refusals.push(refusal) };
  const typing = new Typing(new Lookup({ session, site, notes, outer: [], isMadeFrom: () => false }, schema));
  for (const column of columns) typing.analyse(column);
  return refusals.filter(({ kind }) => kind === "type");
}
