import { namesOf } from "./column";
import { checkRowWise } from "./grouping";
import { Lookup, type Context } from "./lookup";
import type { Operation } from "./operation";
import { aggregated, unpivoted } from "./operations/aggregate";
import { aliased, allNamed, assigned, dropped, renamed } from "./operations/edit";
import { checkCondition, joined } from "./operations/join";
import { generated, selected } from "./operations/select";
import { checkComparable, combined } from "./operations/set";
import { unknownSchema, type Schema } from "./schema";
import { holds } from "./types";
import { describe, isStar, Typing } from "./typing";

/** From an operation and the schemas of its inputs to its own. Its mentions, and what Spark refuses of it, go to the context's notes. */
export function outputOf(operation: Operation, inputs: readonly Schema[], context: Context): Schema {
  const [input = unknownSchema(), other = input] = inputs;
  switch (operation.kind) {
    case "select":
      return selected(context, input, operation.columns);
    case "assign":
      return assigned(context, input, operation.columns);
    case "rename":
      return renamed(context, input, operation.pairs);
    case "name":
      return allNamed(context, input, operation.names);
    case "drop":
      return dropped(context, input, operation.columns);
    case "alias":
      return aliased(input, operation.qualifier);
    case "generate":
      return generated(context, input, operation.column, operation.qualifier);
    case "aggregate":
      return aggregated(context, input, operation);
    case "unpivot":
      return unpivoted(context, input, operation);
    case "join":
      return joined(context, input, other, operation);
    case "set":
      return combined(context, input, other, operation);
    case "filter": {
      const lookup = new Lookup(context, input, true);
      checkCondition(new Typing(lookup), operation.condition, "a filter");
      // A frame that we cannot see may end in an aggregate.
      const aggregates = input.grouping !== undefined || input.rest.some(({ source }) => source.unseen);
      checkRowWise(lookup, [operation.condition], "a filter", { aggregates, windows: operation.allowsWindows });
      return lookup.learnt();
    }
    case "arrange": {
      const typing = new Typing(new Lookup(context, input, true));
      for (const key of operation.keys) {
        const { type } = typing.analyse(key);
        if (operation.sorts && holds(type, "map"))
          typing.refuse("type", `Spark cannot sort by ${describe(key, type)}.`, undefined);
      }
      return typing.lookup.learnt();
    }
    case "distinct": {
      const { columns } = operation;
      const schema = outputOf({ kind: "use", columns: columns ?? [], takesFirst: true }, inputs, context);
      checkComparable(
        context,
        columns ? namesOf(columns).flatMap((name) => input.output.withKey(name)) : input.output.all(),
      );
      return schema;
    }
    case "use": {
      const typing = new Typing(new Lookup(context, input));
      typing.lookup.takesFirst = operation.takesFirst ?? false;
      for (const column of operation.columns) {
        if (column.kind === "reference" && !isStar(column)) typing.lookup.of(column, operation.optional);
        else typing.analyse(column);
      }
      return typing.lookup.learnt();
    }
  }
}
