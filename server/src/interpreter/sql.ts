import type { Dialect } from "./dialect";
import { PYTHON } from "./python";
import { runStatements } from "./statements";

/** The model runs the statements of SQL, and only a script's control flow is left to the interpreter. */
export const SQL: Dialect = {
  ...PYTHON,
  changesInPlace: false,
  hasTruthiness: false,
  runProgram: (m, { body }) => runStatements(m, body.body, m.at.scope, true),
};
