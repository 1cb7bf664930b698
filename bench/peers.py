"""One job by one peer: peers.py PEER JOB SOURCE [DESTINATION]. Each has the fastest settings that we found."""

import json
import os
import sys


def duckdb(job, source, to=None):
    import duckdb

    connection = duckdb.connect(config={"preserve_insertion_order": False, "autoinstall_known_extensions": False})
    connection.execute("SET enable_progress_bar = false")
    files = [f"{source}/**"]
    if job == "list":
        return connection.execute("SELECT count(*) FROM read_blob(?) WHERE size > 1", files).fetchone()[0]
    settings = "FORMAT parquet, COMPRESSION uncompressed, PER_THREAD_OUTPUT, ROW_GROUP_SIZE_BYTES '32MB', DICTIONARY_SIZE_LIMIT 0"
    connection.execute(f"COPY (FROM read_blob($1)) TO $2 ({settings})", [*files, to])


def daft(job, source, to=None):
    import daft

    files = daft.from_glob_path(f"{source}/**/*.jpg")
    if job == "list":
        return files.where(daft.col("size") > 1).count_rows()
    files.with_column("content", daft.col("path").download()).write_parquet(to, compression="none")


def spark(job, source, to=None):
    from pyspark.sql import SparkSession

    settings = {
        **json.loads(os.environ["SPARK_SETTINGS"]),
        "spark.driver.memory": "4g",
        # The defaults make a task of every 32 files, and a job of listing more than 32 folders.
        "spark.sql.files.openCostInBytes": "4096",
        "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
    }
    session = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
    if job == "decode":
        return session.read.format("image").load(source, recursiveFileLookup=True).selectExpr("sum(length(image.data))").first()[0]
    files = session.read.format("binaryFile").load(source)
    if job == "list":
        return files.where("length > 1").count()
    files.write.options(**{"compression": "none", "parquet.enable.dictionary": "false"}).parquet(to)


def pyarrow(job, source):
    """The rows of an export, and the bytes of their content."""
    import pyarrow.compute
    import pyarrow.dataset

    batches = pyarrow.dataset.dataset(source).to_batches(columns=["content"], batch_readahead=1, fragment_readahead=1)
    counts = [(len(batch), pyarrow.compute.sum(pyarrow.compute.binary_length(batch[0])).as_py() or 0) for batch in batches]
    return " ".join(str(sum(column)) for column in zip(*counts))


print(globals()[sys.argv[1]](*sys.argv[2:]))
