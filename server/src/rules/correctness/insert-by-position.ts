import { columnOrder } from "../../columns/schema";
import { literal, unsafe, type Proposal } from "../../fixes/intent";
import { inputOf, isSql, upstream } from "../../plan/lineage";
import { versionDoubt } from "../../plan/proofs";
import type { WriteStep } from "../../plan/steps";
import { agreedLayouts, layoutsIn, possibleOrders, tableKey, type TableLayout } from "../../plan/tables";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";

type Names = readonly string[];

function ordersOf(table: TableLayout | undefined, fixed: Names): Names[] {
  return table ? possibleOrders(table).map((order) => order.filter((name) => !fixed.includes(name))) : [];
}

/** Says what goes wrong, if under each of the orders a column lands in the place of another that is given too. */
function misplacement(given: Names, orders: readonly Names[]): string | undefined {
  const places = orders.map((order) =>
    order.length === given.length
      ? given.findIndex(
          (name, at) => name && name !== order[at] && order.includes(name) && given.includes(order[at] ?? ""),
        )
      : -1,
  );
  const [[at = -1], [order = []]] = [places, orders];
  if (at < 0 || places.includes(-1)) return undefined;
  return `An insert matches columns by position, so ${quoted(given[at] ?? "")} is stored as ${quoted(order[at] ?? "")}. Select them in this order: ${quoted(order.join(", "))}.`;
}

function reorder(write: WriteStep, given: Names, orders: readonly Names[]): Proposal | false {
  const [order] = orders;
  if (given.includes("") || order?.some((name) => !given.includes(name))) return false;
  const { site, writerSite, plan, byPosition } = write;
  if (isSql({ site }))
    return (
      !byPosition?.listed &&
      !versionDoubt(plan, "3.5") &&
      unsafe("Insert BY NAME (values move to the columns of their names)", {
        kind: "call-before",
        site,
        name: "byName",
        operands: [],
      })
    );
  return (
    order !== undefined &&
    orders.every((other) => other.join() === order.join()) &&
    unsafe("Select the columns in the table's order (values move to the columns of their names)", {
      kind: "call-before",
      site: writerSite,
      name: "select",
      operands: order.map(literal),
    })
  );
}

export default defineRule({
  name: "insert-by-position",
  category: "correctness",
  level: "error",
  inTests: true,
  docs: {
    summary: "`insertInto` or `INSERT` of the table's own columns in another order.",
    why: "An insert ignores names, and matches columns by position. If the types allow it, values land in the wrong columns with no error. A table of plain files has its partition columns last, wherever they were declared. The table can be made in another file of the project.",
    bad: `spark.sql("CREATE TABLE contacts (name STRING, email STRING) USING parquet")
spark.table("users").select("email", "name").write.insertInto("contacts")`,
    good: `spark.sql("CREATE TABLE contacts (name STRING, email STRING) USING parquet")
spark.table("users").select("name", "email").write.insertInto("contacts")`,
    ignoreWhen: "The swap is meant. Aliases make that plain, and end the finding.",
    fixes: "A `select` in the table's order, or `BY NAME` in SQL (unsafe: values move to the columns of their names).",
  },
  check(plan, report) {
    const inserts = plan.steps("write").filter(({ byPosition }) => byPosition);
    const made = inserts.length > 0 ? layoutsIn(plan) : [];
    for (const write of inserts) {
      const { database } = write;
      const { listed, fixed = [] } = write.byPosition ?? {};
      const given = columnOrder(inputOf(write).schema);
      const name = tableKey(write.target) ?? "";
      // A table's own rows are turned round on purpose, as with the edges of a graph.
      if (!given || upstream(write).some((step) => step.kind === "read" && tableKey(step.target) === name)) continue;
      const isHere = listed !== undefined || made.some((layout) => layout.name === name);
      const layouts = isHere && plan.alteredTables.length > 0 ? layoutsIn(plan, write.id) : made;
      const own = agreedLayouts(layouts.filter((layout) => layout.name === name && layout.database === database));
      const orders = listed ? [listed] : ordersOf(own.get(name), fixed);
      const message = isHere ? misplacement(given, orders) : "";
      if (message === undefined) continue;
      report({
        step: write,
        message,
        pending: isHere ? undefined : [name, given.join(), fixed.join(), database ?? ""],
        doubt: listed
          ? "the swap may be meant"
          : (name.includes("{") || (!isHere && !name.includes("."))) && "the name can stand for another table",
        fixes: [reorder(write, given, orders)],
      });
    }
  },
  settle([name = "", given = "", fixed = "", database = ""], { layouts }) {
    const table = layouts.get(name);
    const isOther = database !== "" && (table?.database ?? database) !== database;
    return isOther ? undefined : misplacement(given.split(","), ordersOf(table, fixed.split(",")));
  },
});
