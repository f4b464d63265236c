import { py, ruleCases, scala } from "../../harness";

const U = `u = users.select("name", "email", "line1")\n`;

ruleCases("ignored-column", [
  py(`${U}x = u.drop("«emial»")`, { severity: "warning", fixed: `${U}x = u.drop("email")` }),
  py(`${U}x = u.withColumnRenamed("«nmae»", "who")`),
  scala(`val x = users.select("email").drop("«emial»")`),
  py(`${U}x = u.drop("password")`),
  py(`${U}x = u.drop("line2")`),
  py(`x = users.drop("emial")`),
]);
