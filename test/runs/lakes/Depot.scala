import io.delta.tables.DeltaTable
import org.apache.spark.sql.{DataFrame, SparkSession}
import org.apache.spark.sql.functions._

object Depot {
  val root: String = new java.io.File("depot").getAbsolutePath

  def load(spark: SparkSession, name: String): DataFrame =
    spark.read.format("delta").load(s"$root/$name")

  def store(rows: DataFrame, name: String): Unit =
    rows.write.format("delta").mode("overwrite").save(s"$root/$name")

  def upsert(spark: SparkSession, rows: DataFrame, name: String): Unit =
    if (!DeltaTable.isDeltaTable(spark, s"$root/$name")) store(rows, name)
    else
      DeltaTable.forPath(spark, s"$root/$name").as("t")
        .merge(rows.as("s"), "t.order_id = s.order_id")
        .whenMatched().updateAll()
        .whenNotMatched().insertAll()
        .execute()

  def main(args: Array[String]): Unit = {
    val spark = SparkSession.builder().getOrCreate()
    val orders = spark.read.parquet("data/orders")
    upsert(spark, orders.dropDuplicates("order_id"), "shipments")
    store(load(spark, "shipments").groupBy("product_id", "day").agg(sum("amount").as("sold")), "stock")
    load(spark, "stock").groupBy("day").agg(max("sold").as("peak"))
      .write.format("delta").saveAsTable("peaks")
    spark.read.parquet("data/customers").createOrReplaceTempView("arrivals")
    spark.sql("CREATE TABLE people (customer_id BIGINT, name STRING, country STRING) USING delta")
    spark.sql("INSERT INTO people SELECT * FROM arrivals WHERE customer_id < 100")
    spark.sql("""MERGE INTO people p USING arrivals a ON p.customer_id = a.customer_id
      WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *""")
    spark.sql("DELETE FROM people WHERE country = 'c1'")
  }
}
