import { py, ruleCases, scala } from "../../harness";

ruleCases("nested-loop-join", [
  py(`x = events.«join»(users, (events.a == users.a) | (events.b == users.b))`),
  scala(`val x = events.«join»(users, events("ts").between(users("from"), users("to")))`),
  py(`x = events.join(users, (events.a == users.a) & (events.ts > users.ts))`),
  py(`x = events.join(users, [events.a == users.a, events.ts > users.ts])`),
  py(`x = events.join(F.broadcast(users), events.ts > users.ts)`),
  py(`x = events.join(users, (events.ts > users.ts) & extra)`),
]);
