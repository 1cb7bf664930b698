// How the tests and the benchmark set up a real Spark: on loopback, quiet, and with Delta on request.
import { cachePath } from "./tools.mjs";

export const SPARK_SETTINGS = {
  "spark.ui.enabled": "false",
  "spark.ui.showConsoleProgress": "false",
  "spark.driver.host": "127.0.0.1",
  "spark.driver.bindAddress": "127.0.0.1",
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.shuffle.partitions": "2",
  "spark.sql.jsonGenerator.ignoreNullFields": "false",
};

export const DELTA_SETTINGS = {
  "spark.jars.packages": "io.delta:delta-spark_4.2_2.13:4.4.1",
  "spark.jars.ivy": cachePath("ivy"),
  "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
  "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
  "spark.databricks.delta.snapshotPartitions": "1",
};

export function confFlags(settings) {
  return Object.entries(settings).flatMap((setting) => ["--conf", setting.join("=")]);
}
