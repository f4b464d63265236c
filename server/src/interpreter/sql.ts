import type { Dialect } from "./dialect";
import { PYTHON } from "./python";
import { inNewScope, runStatements } from "./statements";
import { NULL } from "./values";

/** SQL is lowered to calls that read like Python's, and has no classes or imports. */
export const SQL: Dialect = {
  ...PYTHON,
  changesInPlace: false,
  hasTruthiness: false,
  // The parts of a statement are not statements to the user.
  runBlock: (m, { body }) => inNewScope(m, () => body.map((part) => m.evaluate(part)).at(-1) ?? NULL),
  runProgram: (m, { body }) => runStatements(m, body.body, m.at.scope, true),
};
