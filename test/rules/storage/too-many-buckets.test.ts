import { py, ruleCases } from "../../harness";

ruleCases("too-many-buckets", [
  py(`users.write.«bucketBy»(1024, "id").saveAsTable("t")`, { tables: { users: { bytes: 1e8 } } }),
  py(`users.write.bucketBy(1024, "id").saveAsTable("t")`, { tables: { users: { bytes: 1e12 } } }),
  py(`users.write.bucketBy(1024, "id").saveAsTable("t")`),
]);
