/** The sizes of decimals in arithmetic, as Spark works them out when it may lose precision, which is its default. */
import type { Column } from "./column";
import { decimal, ofKind, type DataType } from "./types";

const MAX_PRECISION = 38;
const LEAST_SCALE = 6;
const DIGITS: Partial<Record<DataType["kind"], number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };

type Size = readonly [precision: number, scale: number];

/** A whole number that is written out counts with its own digits. */
function sizeOf(type: DataType, column?: Column): Size | undefined {
  if (type.kind === "decimal") return type.precision === undefined ? undefined : [type.precision, type.scale ?? 0];
  const digits = DIGITS[type.kind];
  if (digits === undefined || column?.kind !== "constant") return digits === undefined ? undefined : [digits, 0];
  return Number.isSafeInteger(column.value) ? [String(Math.abs(Number(column.value))).length, 0] : undefined;
}

export function bounded(precision: number, scale: number): DataType {
  return decimal(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

/** Gives up digits after the point to keep those before it. */
function adjusted(precision: number, scale: number): DataType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, LEAST_SCALE)));
}

export function decimalResult(operator: string, types: readonly DataType[], columns: readonly Column[] = []): DataType {
  const [a, b] = types.map((type, at) =>
    type.kind === "void" ? sizeOf(types[1 - at] ?? type) : sizeOf(type, columns[at]),
  );
  if (!a || !b) return ofKind("decimal");
  const [[p1, s1], [p2, s2]] = [a, b];
  const scale = Math.max(s1, s2);
  switch (operator) {
    case "+":
    case "-":
      return adjusted(Math.max(p1 - s1, p2 - s2) + scale + 1, scale);
    case "*":
      return adjusted(p1 + p2 + 1, s1 + s2);
    case "/":
      return adjusted(p1 - s1 + s2 + Math.max(LEAST_SCALE, s1 + p2 + 1), Math.max(LEAST_SCALE, s1 + p2 + 1));
    case "%":
      return adjusted(Math.min(p1 - s1, p2 - s2) + scale, scale);
    default: {
      // Past the limit, Spark 3 keeps the digits after the point, and Spark 4 those before it.
      const precision = Math.max(p1 - s1, p2 - s2) + scale;
      return precision > MAX_PRECISION && scale > 0 ? ofKind("decimal") : bounded(precision, scale);
    }
  }
}

/** Of `round(x, places)`, and of `floor` and `ceil` with places. */
export function rounded(type: DataType, places: unknown): DataType {
  if (type.kind !== "decimal" || type.precision === undefined || typeof places !== "number") return ofKind("decimal");
  const whole = type.precision - (type.scale ?? 0) + 1;
  const scale = Math.min(type.scale ?? 0, places);
  return places < 0 ? bounded(Math.max(whole, 1 - places), 0) : bounded(whole + scale, scale);
}
