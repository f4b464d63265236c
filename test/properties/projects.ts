/** Two jobs that use different parts of one package. */
export const PYTHON_PROJECT = {
  "lib/__init__.py": "from .tables import Store, load\nfrom .names import *\n",
  "lib/names.py": 'EVENTS = "events"\nBUCKETS = 12\nSPARE = 3\n',
  "lib/tables.py": `from pyspark.sql import functions as F
from .names import EVENTS

LIMIT = 5

def spare(spark):
    return spark.table("spare").cache()

def load(spark):
    frame = spark.table(EVENTS)
    return frame.where(F.col("a") > LIMIT)

class Base:
    def few(self):
        return self.frame.limit(LIMIT)

class Store(Base):
    size = 3

    def __init__(self, frame):
        self.frame = frame.cache()

    def other(self):
        return self.frame.distinct()

    @property
    def all(self):
        return self.frame
`,
  "job.py": `from pyspark.sql import SparkSession
from lib import BUCKETS, Store, load
store = Store(load(SparkSession.builder.getOrCreate()))
store.few().collect()
store.all.write.bucketBy(BUCKETS, "id").saveAsTable("out")
`,
  "report.py": `from pyspark.sql import SparkSession
from lib import load, names
spark = SparkSession.builder.getOrCreate()
load(spark).toPandas()
spark.table(names.EVENTS).write.bucketBy(names.BUCKETS, "id").saveAsTable("out")
`,
};

export const PROJECTS = [
  PYTHON_PROJECT,
  {
    "lib/__init__.py": "from .tables import load\n",
    "lib/tables.py":
      'def load(spark):\n    frame = spark.table("events")\n    frame = frame.limit(5)\n    return frame\n',
    "job.py":
      "from lib import load\nfrom pyspark.sql import SparkSession\nload(SparkSession.builder.getOrCreate()).collect()\n",
  },
  {
    "Job.scala": "package jobs\nimport lib.Tables\nobject Job {\n  def main(): Unit = Tables.load().collect()\n}\n",
    "Tables.scala": `package lib
import org.apache.spark.sql.SparkSession
object Tables {
  def load() = SparkSession.builder.getOrCreate().table("events")
}
`,
  },
];
