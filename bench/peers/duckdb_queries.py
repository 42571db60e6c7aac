"""duckdb_queries.py query1|query2 PARQUET_FOLDER"""

import sys

import duckdb
from questions import PLACES, RANKED, RANKINGS, THREADS, TIE_DECIMALS, YEARLY, write_csv

# PySpark brings these, and DuckDB would spend time importing them to look at each parameter.
sys.modules.update(pandas=None, numpy=None, pyarrow=None)

# year() of a timestamp with a time zone goes through ICU, which is far slower.
HOURS = "(SELECT *, make_timestamp(epoch_us(datetime)) AS utc FROM read_parquet($files))"

QUERY1 = f"""
    SELECT zone, max(country), year(utc) AS year,
        min(carbon_intensity), max(carbon_intensity), avg(carbon_intensity),
        min(cfe), max(cfe), avg(cfe), count(carbon_intensity)
    FROM {HOURS} GROUP BY zone, year ORDER BY zone, year
"""

SCORES = " UNION ALL ".join(
    f"""SELECT *, '{ranking}' AS ranking, {place} AS place, {sign} * round({by}, {TIE_DECIMALS}) AS score
        FROM months WHERE {by} IS NOT NULL"""
    for place, (ranking, by, sign) in enumerate(RANKINGS)
)

QUERY2 = f"""
    WITH months AS MATERIALIZED (
        SELECT zone, year(utc) AS year, month(utc) AS month,
            avg(carbon_intensity) AS avg_carbon_intensity, avg(cfe) AS avg_cfe, count(carbon_intensity) AS hours
        FROM {HOURS} GROUP BY ALL
    )
    SELECT zone, ranking, row_number() OVER (PARTITION BY zone, place ORDER BY score, year, month) AS rank,
        year, month, avg_carbon_intensity, avg_cfe, hours
    FROM ({SCORES}) QUALIFY rank <= {PLACES} ORDER BY zone, place, rank
"""

query, folder = sys.argv[1:]
columns, sql = {"query1": (YEARLY, QUERY1), "query2": (RANKED, QUERY2)}[query]
database = duckdb.connect(config={"threads": THREADS, "autoinstall_known_extensions": False})
database.execute("SET enable_progress_bar = false")
write_csv(columns, database.execute(sql, {"files": f"{folder}/*.parquet"}).fetchall())
