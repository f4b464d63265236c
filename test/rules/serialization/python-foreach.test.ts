import { py, ruleCases, scala } from "../../harness";

ruleCases("python-foreach", [
  py(`events.«foreach»(send)`),
  py(`events.foreachPartition(send)`),
  py(`events.limit(3).foreach(send)`),
  scala(`events.foreach(r => println(r))`),
]);
