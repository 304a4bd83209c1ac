"""Rewrites a results file as users do: rewrite.py RESULTS FOLDER.

Every copy has the rows at even places, in reverse order. The Parquet files beside this script
are copies of ../format-1.parquet, made with --small, which keeps only the columns that hpsim reads.
"""

import sys

import duckdb
import pandas
import polars
import pyarrow.parquet

source, folder = sys.argv[1:3]
small = "--small" in sys.argv

table = pyarrow.parquet.read_table(source)
if small:
    names = table.column_names
    table = table.select(names[: names.index("trials")] + names[names.index("seconds") :])
places = list(range(0, len(table), 2))[::-1]
picked = table.take(places)

# pandas makes floats of whole numbers with nulls, and stores its index.
frame = (table.to_pandas() if small else pandas.read_parquet(source)).iloc[places]
labels = pandas.DataFrame({"scenario": ["static", "join"], "label": ["settling", "joining"]})
frame.merge(labels, on="scenario", how="left").to_parquet(f"{folder}/pandas-joined.parquet")

# polars and DuckDB drop the metadata.
lazy = polars.from_arrow(table).lazy() if small else polars.scan_parquet(source)
lazy = lazy.with_row_index("place").filter(polars.col("place") % 2 == 0).sort("place", descending=True)
lazy.collect().write_parquet(f"{folder}/polars.parquet")

columns = ", ".join(f'"{name}"' for name in table.column_names)
query = f"""select label, {columns} from read_parquet($source, file_row_number = true)
    left join labels using (scenario) where file_row_number % 2 = 0 order by file_row_number desc"""
for name, options in {"duckdb": "", "duckdb-v2": ", parquet_version v2, compression lz4"}.items():
    duckdb.execute(f"copy ({query}) to '{folder}/{name}.parquet' (format parquet{options})", {"source": source})

# pyarrow passes the metadata on, with a checksum that no longer holds.
pyarrow.parquet.write_table(picked, f"{folder}/pyarrow-plain.parquet", compression="none", data_page_version="2.0")

if not small:
    frame.set_index(["agents", "channels"]).to_parquet(f"{folder}/pandas-indexed.parquet", compression="gzip")
    frame.astype({"backoff": "category", "agents": "int16", "p": "float32"}).to_parquet(f"{folder}/pandas-narrow.parquet")
    frame.fillna({name: 0 for name in frame.select_dtypes("number")}).to_parquet(f"{folder}/pandas-filled.parquet")
    frame.convert_dtypes().to_parquet(f"{folder}/pandas-nullable.parquet", compression="brotli")
    pandas.DataFrame(frame.to_dict("records")).to_parquet(f"{folder}/pandas-records.parquet")
    lazy.sink_parquet(f"{folder}/polars-streamed.parquet", row_group_size=2)
    pyarrow.parquet.write_table(picked, f"{folder}/pyarrow-groups.parquet", row_group_size=2, write_page_checksum=True)
