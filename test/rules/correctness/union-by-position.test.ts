import { py, ruleCases, sql } from "../../harness";

ruleCases("union-by-position", [
  py(`x = events.select("user_a", "user_b").union(events.select("user_b", "user_a"))`),
  py(`x = events.select("a", "b").«union»(users.select("b", "a"))`, {
    fixed: `x = events.select("a", "b").unionByName(users.select("b", "a"))`,
  }),
  sql(`SELECT a, b FROM t «EXCEPT» SELECT b, a FROM u`, { fixed: null }),
  py(`x = events.select("a", "b").union(users.select("A", "B"))`),
  py(`x = events.select("a", "b").union(users.select("b", "c"))`),
  py(`x = events.union(users)`),
]);
