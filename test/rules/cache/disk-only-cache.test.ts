import { py, ruleCases, scala } from "../../harness";

ruleCases("disk-only-cache", [
  scala(`import org.apache.spark.storage.StorageLevel
events.«persist»(StorageLevel.DISK_ONLY)`),
  py(`from pyspark import StorageLevel
events.persist(StorageLevel.MEMORY_AND_DISK)`),
]);
