"""polars_sites.py SITES_CSV PARQUET_FOLDER"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl
from questions import THREADS

table, folder = sys.argv[1:]
sites = pl.read_csv(table)
text, kwh = pl.col("Time"), pl.col("Consumption (kWh)")
carbon, cfe = pl.col("carbon_intensity"), pl.col("cfe")

grids = (
    pl.scan_parquet(f"{folder}/*.parquet")
    .filter(pl.col("zone").is_in(sites["zone"].unique().to_list()))
    .select("zone", "carbon_intensity", "cfe", hour=pl.col("datetime").dt.cast_time_unit("us"))
    .collect()
    .partition_by("zone", as_dict=True)
)


def instants(first, tz):
    if first.endswith("Z"):
        return text.str.to_datetime("%Y-%m-%dT%H:%M:%SZ", time_zone="UTC", cache=False)
    if "+" in first:
        return text.str.to_datetime("%Y-%m-%dT%H:%M:%S%:z", cache=False)
    local = text.str.to_datetime("%Y-%m-%d %H:%M", cache=False)
    # The hour that the clocks repeat comes first in summer time.
    which = pl.when(local.is_first_distinct()).then(pl.lit("earliest")).otherwise(pl.lit("latest"))
    return local.dt.replace_time_zone(tz, ambiguous=which).dt.convert_time_zone("UTC")


def footprint(site):
    meter = pl.read_csv(Path(table).parent / site["file"], schema={"Time": pl.String, "Consumption (kWh)": pl.Float64})
    return (
        meter.lazy()
        .select(kwh, hour=instants(meter["Time"][0], site["tz"]).dt.truncate("1h"))
        .join(grids[site["zone"],].lazy(), on="hour", how="left")
        .select(
            site=pl.lit(site["site"]),
            energy_kwh=kwh.sum(),
            emissions_kg=(kwh * carbon).sum() / 1000,
            cfe=(kwh * cfe).sum() / kwh.filter(cfe.is_not_null()).sum(),
        )
        .collect()
    )


with ThreadPoolExecutor(THREADS) as threads:
    sys.stdout.write(pl.concat(threads.map(footprint, sites.iter_rows(named=True))).write_csv())
