"""The Toronto exam timetables of Carter, Laporte and Lee."""

from collections import Counter
from itertools import combinations

from bench.instances import DATA, InstanceData

FOLDER = DATA / "timetabling" / "toronto"


def load(name: str, periods: int) -> InstanceData:
    """A variable per exam, and an `all_different` for each set of exams that some student sits."""
    exams = [line.split()[0] for line in (FOLDER / f"{name}.crs").read_text().splitlines() if line.strip()]
    first_student: dict[tuple[str, ...], int] = {}
    for student, line in enumerate((FOLDER / f"{name}.stu").read_text().splitlines(), 1):
        first_student.setdefault(tuple(sorted(set(line.split()))), student)
    return {
        "name": f"{name}, {periods} periods",
        "variables": [{"name": f"e{exam}", "domain": {"min": 1, "max": periods}} for exam in exams],
        "constraints": [
            {"type": "all_different", "name": f"student {student}", "variables": [f"e{exam}" for exam in sat]}
            for sat, student in first_student.items()
            if len(sat) > 1
        ],
    }


def with_costs(name: str, periods: int) -> InstanceData:
    """Also, two exams of one student cost 16, 8, 4, 2 or 1 when they are 1 to 5 periods apart."""
    shared = Counter(pair for sat in students(name) for pair in combinations(sat, 2))
    return load(name, periods) | {
        "data": {"near": [0, 16, 8, 4, 2, 1, 0]},
        "minimize": [f"{count} * near[min(abs(e{a} - e{b}), 6)]" for (a, b), count in shared.items()],
    }


def students(name: str) -> list[list[str]]:
    """The exams that each student sits."""
    lines = (FOLDER / f"{name}.stu").read_text().splitlines()
    return [sorted(set(line.split())) for line in lines if line.strip()]


def solution(name: str) -> dict[str, int]:
    """The published `.sol` file as an assignment."""
    rows = [line.split() for line in (FOLDER / f"{name}.sol").read_text().strip().splitlines()]
    return {f"e{int(exam):04}": int(period) + 1 for exam, period in rows}
