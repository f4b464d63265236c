import { partsOf } from "../../columns/column";
import { unsafe, type Proposal } from "../../fixes/intent";
import type { Hazard } from "../../plan/ansi";
import { isSql, upstream } from "../../plan/lineage";
import { versionAtLeast } from "../../spark/data/environment";

/** The form that gives null in every mode, and the version of Spark that brought it to SQL and to the API. */
const FORMS: Readonly<Record<string, readonly [form: string, inSql: string, inApi: string] | undefined>> = {
  cast: ["try_cast", "3.2", "3.2"],
  "/": ["try_divide", "3.2", "3.5"],
  "%": ["nullif", "2.0", "3.5"],
  getItem: ["get", "3.4", "3.4"],
  element_at: ["try_element_at", "3.3", "3.5"],
  to_date: ["try_to_timestamp", "3.4", "3.5"],
  to_timestamp: ["try_to_timestamp", "3.4", "3.5"],
};

/** How a hazard's expression is written. */
export function spellingOf({ call: { name } }: Hazard): string {
  return name === "getItem"
    ? "this index"
    : name === "otherwise"
      ? "when()"
      : /^\w/.test(name)
        ? `${name}()`
        : `\`${name}\``;
}

export function adviceFor({ call, kind }: Hazard): string {
  const [form] = FORMS[call.name] ?? [];
  if (kind === "implicit") return "Cast the text yourself, with try_cast.";
  return form === undefined || kind === "narrowing" ? "Test the value first." : `Use ${form}().`;
}

/** It runs on the project's version as well as on later ones. */
export function lenientFix({ step, call, kind, text, always }: Hazard): Proposal | undefined {
  const [form, inSql = "", inApi = ""] = FORMS[kind === "implicit" ? "cast" : call.name] ?? [];
  const version = step.plan.environment.sparkVersion;
  if (!form || kind === "narrowing" || versionAtLeast(version, isSql(call) ? inSql : inApi) === false) return undefined;
  const hasTryCast = kind === "cast" && versionAtLeast(version, "4.0") === true;
  // In SQL's text, a name no longer says which side of a join it is from.
  const needsFrame =
    partsOf(call).some((part) => part.kind === "reference" && part.frame) &&
    upstream(step).some((each) => each.kind === "join");
  if (form === "try_cast" && !hasTryCast && needsFrame) return undefined;
  const also =
    form === "try_cast"
      ? "so does a fraction that is cast to a whole number"
      : "a column without an alias changes its name";
  const title = `Use ${form} (bad values become null, and ${also})`;
  if (kind !== "implicit") return unsafe(title, { kind: "lenient", call, hasTryCast });
  return text && !always ? unsafe(title, { kind: "cast-operand", call, ...text }) : undefined;
}
