import { py, ruleCases } from "../../harness";

ruleCases("wide-shuffle", [
  py(`j = events.join(users, "id").cache()
j.«select»("a").show()`),
  py(`events.join(users, "id").filter("a > 1").show()`),
  py(`j = events.join(users, "id").cache()
j.filter("a > 1").show()
j.show()`),
]);
