import { ruleCases, scala } from "../harness";

const inMethod = (...lines: string[]) => scala(`def run(): Unit = {\n  ${lines.join("\n  ")}\n}`);

// Scala 2 does not ask for a body to be indented, and the statement after it is then no part of it.
ruleCases("discarded-result", [
  inMethod(`val tidy = (df: DataFrame) =>`, `df.drop("a")`, `tidy(events).show()`),
  inMethod(`val tidy = (n: Int) => (df: DataFrame) =>`, `df.limit(n)`, `tidy(1)(events).show()`),
  inMethod(`def tidy(df: DataFrame) =`, `df.drop("a")`, `tidy(events).show()`),
  inMethod(`val tidy =`, `events.drop("a")`, `tidy.show()`),
  inMethod(`val tidy = (df: DataFrame) =>`, `df.drop("a")`, `events.«drop»("b")`, `tidy(events).show()`),
  inMethod(`val tidy = (df: DataFrame) =>`, `  df.«drop»("a")`, `  df`, `tidy(events).show()`),
]);
