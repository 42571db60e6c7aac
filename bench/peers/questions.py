"""What every peer is asked: the input's columns, the rankings, and how an answer is written."""

import csv
import os
import sys

THREADS = int(os.environ["BENCH_THREADS"])

# The columns of an Electricity Maps file, in order, under the lake's names.
HOURLY = {
    "datetime": "TIMESTAMP",
    "country": "STRING",
    "zone_name": "STRING",
    "zone": "STRING",
    "carbon_intensity": "DOUBLE",
    "carbon_intensity_lifecycle": "DOUBLE",
    "cfe": "DOUBLE",
    "renewable": "DOUBLE",
    "source": "STRING",
    "estimated": "BOOLEAN",
    "estimation_method": "STRING",
}

YEARLY = [
    "zone", "country", "year",
    "min_carbon_intensity", "max_carbon_intensity", "avg_carbon_intensity",
    "min_cfe", "max_cfe", "avg_cfe", "hours",
]
MONTHLY = ["zone", "year", "month", "avg_carbon_intensity", "avg_cfe", "hours"]
RANKED = ["zone", "ranking", "rank", *MONTHLY[1:]]

RANKINGS = [
    ("highest_carbon", "avg_carbon_intensity", -1),
    ("lowest_carbon", "avg_carbon_intensity", 1),
    ("highest_cfe", "avg_cfe", -1),
    ("lowest_cfe", "avg_cfe", 1),
]
PLACES = 5
# As in jobs/ties.ts: equal means must tie whatever the order of adding.
TIE_DECIMALS = 8


def write_csv(columns, rows, file=sys.stdout):
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)
