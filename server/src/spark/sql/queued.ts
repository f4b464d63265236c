import type { Invocation } from "../../interpreter/values";
import { locationOf } from "../../places/site";
import { QUEUE } from "../../plan/guards";
import { Driver } from "../driver";

const STATEMENT = /^\s*(select|with|insert|merge|create)\s/i;
/** A session is handed a text that the code does not spell out there. */
const RUNS_ANY_TEXT = /\b\w*(spark|session|context)\w*\.sql\(\s*[a-z_][\w.[\]]*\s*\)/i;

/** A statement that is added to something out of sight, in a file that hands Spark such texts, is taken to be one of them. */
export function runQueuedSql(m: Driver, call: Invocation): void {
  for (const arg of call.args) {
    const { value } = arg;
    if (
      value.kind !== "string" ||
      !STATEMENT.test(value.text) ||
      !m.host.mentions(locationOf(call.site).document, RUNS_ANY_TEXT)
    )
      continue;
    if (m.host.sqlScript(value.text).errors.length === 0)
      m.deferring(QUEUE, () => m.sql.run({ ...call, name: "sql", args: [arg] }));
  }
}
