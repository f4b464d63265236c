/** The syntax tree of Spark SQL. Spans are offsets in the text that was parsed. */
import type { Span } from "../../source/document";

/** Its span is inside any quotes. A part that is only known at run time reads as `HOLE`. */
export interface Word extends Span {
  readonly text: string;
}

/** A name such as `db.t`. Its span has the quotes. */
export interface Name extends Span {
  readonly parts: readonly Word[];
}

/** Whatever begins with keywords, which are what a finding marks. */
export interface Keyworded extends Span {
  readonly keywords: Span;
}

export type Expression = Span &
  (
    | { readonly kind: "name"; readonly parts: readonly Word[] }
    | { readonly kind: "star"; readonly of: readonly Word[]; readonly except: readonly Name[] }
    | { readonly kind: "string"; readonly value: Word }
    | { readonly kind: "number"; readonly text: string }
    | { readonly kind: "constant"; readonly value: boolean | null }
    /** Such as `DATE '2024-01-01'` or `X'1F'`, with the type in DDL. */
    | { readonly kind: "typed"; readonly type: string; readonly value: string }
    /** Its units in the singular and in lower case, such as `day`. */
    | { readonly kind: "interval"; readonly units: readonly string[] }
    /** A value that is bound at run time. */
    | { readonly kind: "parameter" }
    /** Text that is put in at run time, or that is missing. */
    | { readonly kind: "hole" }
    /** Operators of one precedence, from left to right. It is flat, so that a long one needs no stack. */
    | { readonly kind: "chain"; readonly first: Expression; readonly links: readonly Link[] }
    | { readonly kind: "prefix"; readonly operator: string; readonly keywords: Span; readonly operand: Expression }
    | FunctionCall
    | Cast
    | Case
    | { readonly kind: "row"; readonly items: readonly Expression[] }
    | { readonly kind: "lambda"; readonly parameters: readonly Word[]; readonly body: Expression }
    | { readonly kind: "subquery"; readonly use: "scalar" | "exists" | "in" | "table"; readonly query: Query }
    | { readonly kind: "alias"; readonly value: Expression; readonly names: readonly Word[] }
    | { readonly kind: "ordered"; readonly value: Expression; readonly descending: boolean }
  );

/** An operator, a predicate or a subscript, with what stands to its right. */
export interface Link {
  /** In upper case, such as `+`, `AND`, `BETWEEN`, `IS NULL`, `LIKE ANY`, `[]` or `.`. */
  readonly operator: string;
  readonly negated: boolean;
  readonly keywords: Span;
  readonly operands: readonly Expression[];
  /** For `::` and `?::`. */
  readonly type?: string;
  readonly end: number;
}

export interface FunctionCall {
  readonly kind: "call";
  readonly name: Name;
  readonly operands: readonly Expression[];
  /** For each operand, its name if it is given as `name => value`. */
  readonly labels: readonly (string | undefined)[];
  readonly distinct: boolean;
  readonly ignoresNulls: boolean;
  readonly where?: Expression;
  readonly withinGroup: readonly Expression[];
  readonly over?: Window;
}

export interface Cast {
  readonly kind: "cast";
  readonly keywords: Span;
  readonly safe: boolean;
  readonly operand: Expression;
  readonly type: string;
}

export interface Case {
  readonly kind: "case";
  readonly subject?: Expression;
  readonly arms: readonly (Keyworded & { readonly condition: Expression; readonly value: Expression })[];
  readonly otherwise?: Expression;
}

export interface Window extends Keyworded {
  /** The window of a `WINDOW` clause that it stands for. */
  readonly named?: string;
  /** Undefined if it is put in at run time. */
  readonly partitionBy?: readonly Expression[];
  readonly orderBy: readonly Expression[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly from: Bound; readonly to: Bound };
}

export type Bound = "unbounded" | "current" | "offset";

/** One hint of a hint comment. Its span is what to delete to be rid of it. */
export interface Hint extends Keyworded {
  readonly name: string;
  readonly operands: readonly Expression[];
}

/** Rows from a source, and what is done with them in turn. Spark's pipes are written so, and `SELECT` is read so. */
export interface Query extends Span {
  readonly definitions: readonly Definition[];
  readonly recursive: boolean;
  readonly source: Source;
  readonly operations: readonly Operation[];
  readonly hints: readonly Hint[];
  /** Those of its `WINDOW` clause, by lower-case name. */
  readonly windows: ReadonlyMap<string, Window>;
}

/** A common table expression. */
export interface Definition {
  readonly name: Word;
  readonly columns: readonly Word[];
  readonly query: Query;
}

export type Source = Span &
  (
    | { readonly kind: "table"; readonly name: Name; readonly stream: boolean }
    | { readonly kind: "values"; readonly rows: readonly Expression[] }
    | { readonly kind: "function"; readonly call: Span & FunctionCall; readonly stream: boolean }
    /** With `bracketsOnly` it is no subquery, but tables and joins in brackets, whose names stay in sight. */
    | { readonly kind: "query"; readonly query: Query; readonly bracketsOnly?: boolean }
    /** The one row of a `SELECT` that has no `FROM`. */
    | { readonly kind: "nothing" }
  );

export type Operation = Keyworded &
  (
    | { readonly kind: "alias"; readonly name?: Word; readonly columns: readonly Word[] }
    | { readonly kind: "sample" | "distinct" | "offset" }
    /** Text is put in here at run time, which can be any clause. */
    | { readonly kind: "hole" }
    /** A script's `TRANSFORM`, which gives these columns. */
    | { readonly kind: "transform"; readonly columns: readonly Word[] }
    | Join
    | { readonly kind: "generate"; readonly call: Expression; readonly alias?: Word; readonly columns: readonly Word[] }
    | Pivot
    | Unpivot
    | { readonly kind: "filter"; readonly clause: "where" | "having" | "qualify"; readonly condition: Expression }
    | Select
    /** A pipe's `SET`, whose items are aliases. */
    | { readonly kind: "assign"; readonly items: readonly Expression[] }
    | SetOperation
    | { readonly kind: "order" | "sort" | "distribute" | "cluster"; readonly keys: readonly Expression[] }
    | { readonly kind: "limit"; readonly count: Expression }
  );

export interface Join {
  readonly kind: "join";
  readonly type: "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";
  readonly natural: boolean;
  readonly lateral: boolean;
  readonly right: Query;
  readonly on?: Expression;
  readonly using?: readonly Word[];
}

export interface Select {
  readonly kind: "select";
  readonly items: readonly Expression[];
  readonly groupBy?: Keyworded & {
    /** With those of rollups, cubes and grouping sets. */
    readonly keys: readonly Expression[];
    readonly all: boolean;
    readonly sets: boolean;
  };
}

export interface SetOperation {
  readonly kind: "set";
  readonly operation: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly right: Query;
}

export interface Pivot {
  readonly kind: "pivot";
  readonly aggregates: readonly Expression[];
  readonly columns: readonly Expression[];
  readonly values: readonly Expression[];
}

export interface Unpivot {
  readonly kind: "unpivot";
  readonly values: readonly Word[];
  readonly label: Word;
  /** Each has a column for each of `values`. */
  readonly groups: readonly (readonly Expression[])[];
}

export interface ColumnDefinition {
  readonly name: Word;
  /** In DDL; absent where a query gives it. */
  readonly type?: string;
  /** It has a default or is generated, so an insert can leave it out. */
  readonly optional: boolean;
}

export interface Assignment {
  readonly column: Name;
  readonly value: Expression;
}

export type Statement = Keyworded &
  (
    | { readonly kind: "query"; readonly query: Query }
    | { readonly kind: "inserts"; readonly inserts: readonly Insert[] }
    | Merge
    | Change
    | CreateTable
    | CreateView
    | { readonly kind: "alter-table"; readonly name: Name; readonly changes: readonly Alteration[] }
    | { readonly kind: "drop"; readonly what: "table" | "view"; readonly name: Name }
    | { readonly kind: "use"; readonly what: "catalog" | "database"; readonly name: Name }
    | { readonly kind: "create-function"; readonly name: Name }
    | { readonly kind: "set"; readonly key: Word; readonly value?: Word }
    | Cache
    | { readonly kind: "uncache"; readonly name?: Name }
    /** A script's variables, and the values that it looks at. */
    | { readonly kind: "script"; readonly declares: readonly Word[]; readonly values: readonly Expression[] }
    /** It reads no rows, or tells only of the catalogue. */
    | { readonly kind: "command" }
    /** A write of rows whose way we do not follow, or a statement with a syntax error. It can read any of `names`. */
    | { readonly kind: "unread"; readonly target?: Name; readonly names: readonly Name[] }
  );

export interface Insert extends Keyworded {
  readonly target: Name;
  /** `target` is a folder's path. */
  readonly directory: boolean;
  readonly overwrite: boolean;
  readonly columns?: readonly Word[];
  readonly byName: boolean;
  readonly evolves: boolean;
  readonly partition: readonly { readonly column: Word; readonly fixed: boolean }[];
  readonly query: Query;
  /** Where `BY NAME` can be added. */
  readonly anchor: number;
}

export interface Merge {
  readonly kind: "merge";
  readonly target: Name;
  readonly alias?: Word;
  readonly evolves: boolean;
  readonly source: Query;
  readonly on: Expression;
  readonly clauses: readonly {
    readonly when: "matched" | "not matched" | "not matched by source";
    readonly condition?: Expression;
    readonly deletes: boolean;
    /** Absent for `*` and for a deletion. */
    readonly assignments?: readonly Assignment[];
  }[];
}

/** `UPDATE` and `DELETE`. */
export interface Change {
  readonly kind: "change";
  readonly definitions: readonly Definition[];
  readonly target: Name;
  readonly alias?: Word;
  readonly assignments: readonly Assignment[];
  readonly where?: Expression;
}

export interface CreateTable {
  readonly kind: "create-table";
  readonly name: Name;
  readonly ifNotExists: boolean;
  readonly columns: readonly ColumnDefinition[];
  /** The table that `LIKE` or `CLONE` names. */
  readonly like?: Name;
  readonly format?: Word;
  readonly options: readonly (readonly [Word, Word | undefined])[];
  readonly partitionBy?: Keyworded & { readonly keys: readonly Expression[] };
  readonly bucketBy?: Keyworded & { readonly count: Expression; readonly keys: readonly Expression[] };
  readonly clustered: boolean;
  readonly query?: Query;
  /** Where `PARTITIONED BY` can be added. */
  readonly anchor: number;
}

export interface CreateView {
  readonly kind: "create-view";
  readonly name: Name;
  readonly lifetime: "session" | "global" | "stored";
  readonly ifNotExists: boolean;
  readonly columns: readonly ColumnDefinition[];
  /** Absent if it reads a source by `USING`. */
  readonly query?: Query;
}

export type Alteration =
  /** A `path` of several names is a field of a struct. */
  | { readonly kind: "add" | "retype"; readonly path: readonly Word[]; readonly type: string }
  | { readonly kind: "drop"; readonly path: readonly Word[] }
  | { readonly kind: "rename"; readonly path: readonly Word[]; readonly to: Word }
  /** `REPLACE COLUMNS`, before the ones that it adds. */
  | { readonly kind: "clear" }
  /** A column has moved, by `FIRST` or `AFTER`. */
  | { readonly kind: "reorder" }
  | { readonly kind: "rename-table"; readonly to: Name };

export interface Cache {
  readonly kind: "cache";
  readonly name: Name;
  readonly lazy: boolean;
  readonly level?: string;
  readonly query?: Query;
}

/** Where the text stops following the grammar. */
export interface SyntaxFault extends Span {
  readonly expected: string;
}
