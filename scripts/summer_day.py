"""Prints a load series: RTS-GMLC's system load on 15 July 2020, by quarter hours, over its peak.

python scripts/summer_day.py RTS_FOLDER
"""

import csv
import sys
from datetime import datetime, timedelta
from pathlib import Path

DAY = datetime(2020, 7, 15)
LOAD_FILE = "timeseries_data_files/Load/REAL_TIME_regional_Load.csv"
READINGS_A_PERIOD = 3  # of five minutes
PERIODS = 96


def main(folder: Path) -> None:
    with (folder / LOAD_FILE).open(newline="") as file:
        _, *rows = csv.reader(file)
    # Year, month, day and period, and then the areas.
    date = [DAY.year, DAY.month, DAY.day]
    readings = [sum(map(float, row[4:])) for row in rows if list(map(int, row[:3])) == date]
    if len(readings) != PERIODS * READINGS_A_PERIOD:
        sys.exit(f"{folder / LOAD_FILE}: {DAY:%Y-%m-%d} has {len(readings)} rows, not one every five minutes")
    loads = [sum(readings[k : k + READINGS_A_PERIOD]) for k in range(0, len(readings), READINGS_A_PERIOD)]
    print("time,load")
    for period, load in enumerate(loads):
        print(f"{DAY + period * timedelta(minutes=15):%Y-%m-%d %H:%M},{round(load / max(loads), 5)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
