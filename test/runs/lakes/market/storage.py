from delta.tables import DeltaTable


class Lake:
    def __init__(self, spark, root):
        self.spark = spark
        self.root = root

    def read(self, name):
        return self.spark.read.format("delta").load(f"{self.root}/{name}")

    def replace(self, name, rows):
        rows.write.format("delta").mode("overwrite").save(f"{self.root}/{name}")

    def upsert(self, name, rows, key):
        if DeltaTable.isDeltaTable(self.spark, f"{self.root}/{name}"):
            table = DeltaTable.forPath(self.spark, f"{self.root}/{name}").alias("old")
            merge = table.merge(rows.alias("new"), f"old.{key} = new.{key}")
            merge.whenMatchedUpdateAll().whenNotMatchedInsertAll().execute()
        else:
            self.replace(name, rows)
