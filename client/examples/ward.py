"""Four weeks on a ward, from a sheet of nurses: python ward.py ward.csv roster.xlsx"""

import csv
import sys
from datetime import date, timedelta
from itertools import pairwise

import cutoff

DATES = [date(2027, 3, 1) + timedelta(days) for days in range(28)]
HOURS = {"off": 0, "early": 8, "late": 8, "night": 10}
COVER = {"early": 3, "late": 3, "night": 2}

with open(sys.argv[1], encoding="utf-8-sig", newline="") as sheet:
    nurses = {row["Nurse"]: row for row in csv.DictReader(sheet)}

model = cutoff.Model("Ward 7, March")
model.label("day", [f"{day:%a} {day.day}" for day in DATES])
model.view(rows="nurse", columns="day", show="shift", empty="off", totals={"Hours": HOURS})
shift = model.array("shift", {"nurse": nurses, "day": len(DATES)}, list(HOURS))

for day, when in enumerate(DATES):
    for duty, needed in COVER.items():
        model.add(cutoff.count(shift[:, day], duty, min=needed), name=f"{duty} cover on {when}")

for name, nurse in nurses.items():
    month = shift[name]
    model.add(cutoff.count(month, HOURS, max=4 * int(nurse["Hours a week"])), name=f"{name}'s hours")
    model.add((month == "night").sum() <= int(nurse["Most nights"]), name=f"{name}'s nights")
    model.add(cutoff.runs(month, list(COVER), max=5), name=f"{name} works five days at most")
    model.add(cutoff.runs(month, "off", min=2), penalty=2, name=f"{name} has two days off together")
    for today, tomorrow in pairwise(month):
        model.add((today == "night").implies(tomorrow.is_in(["night", "off"])), name=f"{name} sleeps")
        model.add((today == "late").implies(tomorrow != "early"), name=f"{name} rests 11 hours")
    for wish in nurse["Days off wanted"].split():
        model.add(month[int(wish) - 1] == "off", penalty=5, name=f"{name} is off on day {wish}")

result = cutoff.Client().solve(model, time_limit=10)
result.save(sys.argv[2])
print(result)
for gap in result.unmet:
    print("not met:", gap.name)
