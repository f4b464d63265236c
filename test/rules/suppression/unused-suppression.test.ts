import { py, ruleCases, scala } from "../../harness";

ruleCases("unused-suppression", [
  py(`x = events.take(1)  «# sparkvet: ignore[unbounded-collect]»`, { message: "Nothing here" }),
  py(
    `«# sparkvet: ignore»
x = 1`,
    { message: "names no rule" },
  ),
  scala(
    `«// sparkvet: ignore[no-such-rule]»
val x = 1`,
    { message: "No rule named" },
  ),
  py(`x = events.collect()  # sparkvet: ignore[unbounded-collect] it is small`),
  py(`# sparkvet: ignore[unbounded-collect]
x = (events
    .collect())`),
  py(`x = "# sparkvet: ignore[unbounded-collect]"`),
]);
