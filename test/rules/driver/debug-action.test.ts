import { py, ruleCases } from "../../harness";

ruleCases(
  "debug-action",
  [
    py(`events.«show»()`),
    py(`log.info(f"rows: {events.«count»()}")`),
    py(`n = events.count()
print(n)
save(n)`),
    py(`# %%
x = 1
# %%
events.show()`),
  ],
  { level: "info" },
);
