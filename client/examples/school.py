"""A school's week, from a sheet of courses: python school.py school.csv timetable.xlsx"""

import csv
import sys
from collections import defaultdict
from itertools import combinations

import cutoff

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
PERIODS = ["08:30", "09:30", "10:45", "11:45", "13:30", "14:30"]
DAY = len(PERIODS)

with open(sys.argv[1], encoding="utf-8-sig", newline="") as sheet:
    courses = list(csv.DictReader(sheet))
rooms = sorted({room for course in courses for room in course["Rooms"].split(" / ")})

model = cutoff.Model("School week")
model.label("time", {"day": DAYS, "period": PERIODS})
model.label("room", rooms)
model.view(each=["class", "teacher", "room"], rows="period", columns="day")

bookings, weeks = [], defaultdict(list)
for course in courses:
    title, length = f"{course['Class']} {course['Subject']}", int(course["Length"])
    tags = {key.lower(): course[key] for key in ("Subject", "Class", "Teacher")} | {"duration": length}
    starts = [slot for slot in range(len(DAYS) * DAY) if slot % DAY + length <= DAY]
    days = []
    for lesson in (f"{title} {number + 1}" for number in range(int(course["Lessons"]))):
        time = model.var(lesson, starts, group=lesson, role="time", tags=tags)
        suitable = map(rooms.index, course["Rooms"].split(" / "))
        room = model.var(f"{lesson} room", suitable, group=lesson, role="room")
        bookings.append(((time, room), (length, 1)))
        weeks[course["Class"]].append((time, length))
        weeks[course["Teacher"]].append((time, length))
        days.append(time // DAY)
    model.add((a != b for a, b in combinations(days, 2)), penalty=3, name=f"{title} once a day")

model.add(cutoff.no_overlap(bookings), name="one lesson in a room")
for who, week in weeks.items():
    model.add(cutoff.no_overlap(week), name=f"{who} in one place")
    model.add(cutoff.agenda(week, "gaps", day_length=DAY, max=0), penalty=1, name=f"{who} without gaps")

result = cutoff.Client().solve(model, time_limit=10)
result.save(sys.argv[2])
print(result)
