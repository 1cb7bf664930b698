"""What Spark leaves beside its Parquet files."""

from peers import spark


def write_one_part(source, path):
    spark().read.format("binaryFile").load(source).coalesce(1).write.parquet(path)


def stream_to_parquet(source, path):
    schema = spark().read.format("binaryFile").load(source).schema
    stream = spark().readStream.format("binaryFile").schema(schema).load(source).writeStream
    stream.trigger(availableNow=True).option("checkpointLocation", path + "-state").start(path).awaitTermination()
