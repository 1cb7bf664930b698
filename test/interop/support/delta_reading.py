"""Delta tables as Spark makes them, for deltaReading.test.mjs."""

import os

from peers import spark


def delta_build(path, statements, settings={}):
    """Runs the statements, in which `@` stands for the table, under these settings."""
    session = spark()
    for name, value in settings.items():
        session.conf.set(name, value)
    try:
        for statement in statements:
            session.sql(statement.replace("@", f"delta.`{path}`"))
    finally:
        for name in settings:
            session.conf.unset(name)


def delta_compacted(path):
    """Has delta-rs write a table whose later commits are left only as one compaction. Gives its ids."""
    import deltalake
    import pyarrow

    for value, mode in enumerate(["error", "overwrite", "append", "append"]):
        deltalake.write_deltalake(path, pyarrow.table({"id": [value]}), mode=mode)
    table = deltalake.DeltaTable(path)
    table.compact_logs(1, 3)
    ids = sorted(table.to_pyarrow_table()["id"].to_pylist())
    for version in [1, 2]:
        os.remove(f"{path}/_delta_log/{version:020}.json")
    return ids
