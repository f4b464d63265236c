/** The methods that give a frame other columns by a rule of their own. */
import { Source } from "../columns/attribute";
import { UNREADABLE, type Column } from "../columns/column";
import { asOnePart } from "../columns/names";
import { isSettled } from "../columns/operations/set";
import { columnsNamed } from "../columns/resolve";
import { declared, unknownSchema } from "../columns/schema";
import { isIntegral, isNumeric, typeText, type DataType } from "../columns/types";
import { argument, isNull, type Invocation } from "../interpreter/values";
import type { Step } from "../plan/steps";
import type { Driver } from "./driver";
import { certainColumnsOf, named } from "./operands";
import { scalaType } from "./scala-types";
import { addStep, contextOf, noteColumns, type Facts } from "./steps";
import { typeOfValue } from "./types";

function unpivot(call: Invocation): Facts {
  const lists =
    call.args.length === 3 && call.args.every(({ name }) => !name)
      ? [argument(call, 0)]
      : [argument(call, 0, "ids"), argument(call, 1, "values")];
  const [ids, values] = lists.map((given) =>
    !given || isNull(given.value) ? undefined : certainColumnsOf([{ ...given, name: undefined }]),
  );
  const [label, value] = ["variableColumnName", "valueColumnName"].map((name, at) =>
    named(argument(call, lists.length + at, name)?.value),
  );
  if (!label || !value || !ids) return { schema: unknownSchema() };
  const groups = values?.map((column) => [column]) ?? (ids.includes(UNREADABLE) ? [[UNREADABLE]] : undefined);
  return { operation: { kind: "unpivot", ids, groups, label, values: [value] } };
}

/** What the methods of `RESHAPES` make of a frame's columns. */
export function reshaped(input: Step, call: Invocation): Facts {
  if (input.rdd) return { schema: unknownSchema() };
  if (call.name === "unpivot" || call.name === "melt") return unpivot(call);
  if (call.name === "withMetadata")
    return { operation: { kind: "use", columns: certainColumnsOf(call.args.slice(0, 1)) } };
  const type = call.name === "to" ? typeOfValue(call.args[0]?.value) : undefined;
  return {
    schema:
      type?.kind === "struct"
        ? declared(type.fields, { open: type.open, source: new Source(undefined, true) })
        : unknownSchema(),
  };
}

const WIDTHS = ["tinyint", "smallint", "int", "bigint", "float", "double"];

/** An encoder only casts where nothing can be lost. */
function mayLose(from: DataType, to: DataType): boolean {
  if (from.kind === "string")
    return isNumeric(to) || to.kind === "boolean" || to.kind === "date" || to.kind === "timestamp";
  return isIntegral(to) || to.kind === "float" ? WIDTHS.indexOf(from.kind) > WIDTHS.indexOf(to.kind) : false;
}

/** Scala's `as[T]` keeps the columns, and needs those of a case class to be among them. */
export function checkEncoder(m: Driver, input: Step, call: Invocation): Step {
  const { node } = call.site;
  const member = node.kind === "call" ? node.callee : node;
  const [written] = member.kind === "member" ? (member.typeArguments ?? []) : [];
  const type = written === undefined || input.rdd ? undefined : scalaType(m, written);
  if (type?.kind !== "struct") return input;
  const step = addStep(m, "pass", call, [input], { role: "alias" });
  const { notes, session } = contextOf(m, step);
  const { schema } = input;
  if (written?.trim().startsWith("(")) {
    const message = `There are ${String(schema.output.length)} columns, and this tuple has ${String(type.fields.length)}.`;
    if (isSettled(schema) && schema.output.length !== type.fields.length)
      notes.refuse({ kind: "union", message, fact: schema.fact });
    return step;
  }
  noteColumns(m, step, {
    kind: "use",
    columns: type.fields.map(({ name }): Column => ({ kind: "reference", name: asOnePart(name) })),
  });
  for (const { name, type: wanted } of type.fields) {
    const [column] = columnsNamed(schema, name, session);
    if (!column || !mayLose(column.type, wanted)) continue;
    notes.refuse({
      kind: "type",
      fact: column.fact,
      message: `\`${name}\` is of type ${typeText(column.type)}, which Spark does not narrow to the class's ${typeText(wanted)}. Cast it first.`,
    });
    break;
  }
  return step;
}
