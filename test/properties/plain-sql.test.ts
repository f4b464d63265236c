import fc from "fast-check";
import { expect, test } from "vitest";
import { plainTree } from "../../server/src/frontends/sql/plain";
import { SqlParser } from "../../server/src/syntax/sql";
import { grammars } from "../harness";
import { runs } from "./mutations";

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constant(["x"]),
    fc
      .tuple(tie("expression"), fc.constantFrom("OR", "AND", "=", "+", "*"), tie("expression"))
      .map((parts) => parts.flat()),
    tie("expression").map((inner) => ["(", ...inner, ")"]),
    tie("expression").map((inner) => [...inner, "IS NULL"]),
    fc.tuple(tie("expression"), fc.constantFrom([], [",", "x"])).map((parts) => ["f", "(", ...parts.flat(), ")"]),
  ),
}));

test("an expression that is read without the SQL parser gets the parser's tree", () => {
  const parser = new SqlParser(grammars);
  let read = 0;
  const property = fc.property(expression, fc.constantFrom([], ["AS", "x"]), (body, alias) => {
    const shapes = [...body, ...alias];
    const tree = plainTree(shapes);
    if (!tree) return;
    read++;
    expect(parser.parse(`SELECT ${shapes.join(" ")}`).select.expressions).toMatchObject([tree]);
  });
  fc.assert(property, runs(500));
  expect(read).toBeGreaterThan(250);
});
