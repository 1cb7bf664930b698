"""Spark and delta-rs on Delta tables that we write to."""

import re

from peers import spark


def delta_hurry():
    """For so few rows, compiling and replanning take longer than they save."""
    spark().conf.set("spark.sql.adaptive.enabled", "false")
    spark().conf.set("spark.sql.codegen.factoryMode", "NO_CODEGEN")


def delta_sql(path, statements):
    """Runs them with $T for the table, and gives the rows of the last as lists."""
    for statement in statements:
        frame = spark().sql(statement.replace("$T", f"delta.`{path}`"))
    return [list(row) for row in frame.collect()]


def delta_forget():
    """Makes Spark read each log afresh, from its newest checkpoint."""
    spark()._jvm.org.apache.spark.sql.delta.DeltaLog.clearCache()


def delta_append(path, source, options={}):
    """Appends a Parquet file. Gives the class of the error, if there is one."""
    try:
        spark().read.parquet(source).write.format("delta").mode("append").options(**options).save(path)
    except Exception as error:
        return re.search(r"\[(DELTA_[A-Z_]+)", str(error)).group(1)


def delta_skipping(path, column, ids):
    """For each id, how many files Spark opens to look for that row's value, and whether it finds the row."""
    table = f"delta.`{path}`"
    kind = spark().sql(f"SELECT {column} FROM {table}").schema[0].dataType.simpleString()
    texts = dict(spark().sql(f"SELECT id, hex(CAST({column} AS string)) FROM {table}").collect())
    answers = []
    for id in ids:
        value = f"CAST(CAST(X'{texts[id]}' AS string) AS {kind})"
        condition = f"{column} IS NULL" if texts[id] is None else f"{column} = {value}"
        frame = spark().sql(f"SELECT id FROM {table} WHERE {condition}")
        found = id in [row.id for row in frame.collect()]
        scan = frame._jdf.queryExecution().executedPlan().collectLeaves().head()
        answers.append({"found": found, "files": scan.metrics().apply("numFiles").value()})
    return answers


def delta_rs_lost(path, columns):
    """The rows that delta-rs does not find when it filters by their own value."""
    import deltalake
    import pyarrow.compute as pc

    dataset = deltalake.DeltaTable(path).to_pyarrow_dataset()
    lost = []
    for column in columns:
        field = pc.field(*column.split("."))
        whole = dataset.to_table(columns={"id": pc.field("id"), "value": field})
        for id, value in zip(whole["id"].to_pylist(), whole["value"]):
            conditions = [field == value, field >= value, field <= value] if value.is_valid else [field.is_null()]
            for condition in conditions:
                if str(value) != "nan" and id not in dataset.to_table(["id"], filter=condition)["id"].to_pylist():
                    lost.append([id, str(condition)])
    return lost


def delta_rs_sql(path, statement):
    """Through its own query engine, which takes more table features than its Arrow datasets do."""
    import deltalake
    import pyarrow

    query = deltalake.QueryBuilder().register("t", deltalake.DeltaTable(path))
    return [list(row.values()) for row in pyarrow.table(query.execute(statement).read_all()).to_pylist()]


def delta_rs_maintain(path, app):
    """Updates and compacts the table, and gives the version that an application has reached."""
    import deltalake

    table = deltalake.DeltaTable(path)
    version = table.transaction_version(app)
    table.update({"length": "length + 100"}, predicate="length = 1")
    table.optimize.compact()
    return version
