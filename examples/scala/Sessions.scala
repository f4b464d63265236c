package example

import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.functions._

object Sessions {
  val Buckets = 100

  def main(args: Array[String]): Unit = {
    val spark = SparkSession.builder().appName("sessions").getOrCreate()
    import spark.implicits._

    val clicks = spark.read.parquet("s3://lake/clicks").filter($"session_id" =!= null)

    clicks
      .withColumn("click_date", to_date($"clicked_at"))
      .orderBy($"clicked_at")
      .write
      .mode("append")
      .bucketBy(Buckets, "user_id")
      .saveAsTable("mart.clicks")
  }
}
