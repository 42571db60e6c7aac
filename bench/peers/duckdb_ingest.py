"""duckdb_ingest.py SAMPLE_FOLDER OUT_FOLDER: one sorted CSV and Parquet file a country, with no checks."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

import duckdb
from questions import HOURLY, THREADS

# PySpark brings these, and DuckDB would spend time importing them to look at each parameter.
sys.modules.update(pandas=None, numpy=None, pyarrow=None)

source, out = map(Path, sys.argv[1:])
database = duckdb.connect(config={"threads": THREADS, "autoinstall_known_extensions": False})


def convert(country, files):
    with database.cursor() as cursor:
        cursor.execute(
            f"""CREATE TEMP TABLE hours AS
                SELECT datetime, left(zone, 2) AS country_code, * EXCLUDE (datetime)
                FROM read_csv($files, columns = {HOURLY}, header = true, auto_detect = false)
                ORDER BY zone, datetime""",
            {"files": files},
        )
        hours = cursor.table("hours")
        hours.write_csv(str(out / "csv" / f"{country}.csv"))
        hours.write_parquet(str(out / "parquet" / f"{country}.parquet"), compression="snappy")


for folder in ("csv", "parquet"):
    (out / folder).mkdir(parents=True)
countries = groupby(sorted(source.glob("*_hourly.csv")), lambda path: path.name[:2])
# A country is too small for DuckDB to spread over its threads, so several are converted at once.
with ThreadPoolExecutor(THREADS) as pool:
    for done in [pool.submit(convert, country, list(map(str, paths))) for country, paths in countries]:
        done.result()
