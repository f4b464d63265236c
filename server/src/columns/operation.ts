import type { Column, Frame, Named, Reference } from "./column";

export type JoinType = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti" | "unknown";

/** What a step does to columns, whichever language asks for it. */
export type Operation =
  | { readonly kind: "select"; readonly columns: readonly Column[] }
  /** `withColumn`: each is an alias, which replaces the column of its name or adds one. */
  | { readonly kind: "assign"; readonly columns: readonly Column[] }
  /** A pair is absent if it is not known. Each name is one part, whatever dots it has. */
  | { readonly kind: "rename"; readonly pairs: readonly (readonly [Reference, Named] | undefined)[] }
  /** `toDF`; without `names` if they are not known. */
  | { readonly kind: "name"; readonly names?: readonly Named[] }
  | { readonly kind: "drop"; readonly columns: readonly Column[] }
  | { readonly kind: "filter"; readonly condition: Column; readonly allowsWindows?: boolean }
  /** A sort or a repartition, which can also use what a step before it took away. */
  | { readonly kind: "arrange"; readonly keys: readonly Column[]; readonly sorts?: boolean }
  /** It names columns of its input, and keeps them all. Spark passes over a missing name if it is `optional`; with `takesFirst`, it does not mind a name that several have. */
  | {
      readonly kind: "use";
      readonly columns: readonly Column[];
      readonly optional?: boolean;
      readonly takesFirst?: boolean;
    }
  /** It compares whole rows, or the columns named. */
  | { readonly kind: "distinct"; readonly columns?: readonly Column[] }
  | { readonly kind: "alias"; readonly qualifier: readonly string[] | undefined }
  /** SQL's `LATERAL VIEW`, which keeps the input's columns. */
  | { readonly kind: "generate"; readonly column: Column; readonly qualifier: readonly string[] }
  | Aggregation
  | Unpivot
  | Join
  | SetOperation;

export interface Aggregation {
  readonly kind: "aggregate";
  /** Absent in SQL's `PIVOT`, which groups by all columns that it does not use. */
  readonly keys: readonly Column[] | undefined;
  /** All that it gives, the keys too. Under a pivot: only the aggregates. */
  readonly outputs: readonly Column[];
  /** Rollups, cubes and grouping sets make new columns of the keys. */
  readonly sets?: boolean;
  /** `groupBy().sum("a")` and its like take only numbers. */
  readonly numbersOnly?: boolean;
  /** Text is put in at run time, which can hold more keys. */
  readonly hasHole?: boolean;
  readonly pivot?: { readonly columns: readonly Column[]; readonly values: readonly Named[] | undefined };
}

export interface Unpivot {
  readonly kind: "unpivot";
  /** Absent if they are all that is not unpivoted. */
  readonly ids?: readonly Column[];
  /** Each has a column for each of `values`. Absent if they are all but the `ids`. */
  readonly groups?: readonly (readonly Column[])[];
  readonly label: Named;
  readonly values: readonly Named[];
}

export interface Join {
  readonly kind: "join";
  readonly type: JoinType;
  readonly right: Frame;
  readonly using?: readonly Column[] | "natural";
  readonly condition?: Column;
}

export interface SetOperation {
  readonly kind: "set";
  readonly operation: "union" | "intersect" | "except";
  /** `missing` stands for `allowMissingColumns`, and is undefined if that is not known. */
  readonly byName?: { readonly missing: boolean | undefined };
}
