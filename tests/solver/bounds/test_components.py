from solver import solve


def test_independent_parts_are_proved_one_by_one():
    rings = [[f"r{ring}_{place}" for place in range(5)] for ring in range(200)]
    result = solve(
        {
            "variables": {name: [0, 1] for ring in rings for name in ring},
            "constraints": [f"{ring[place]} != {ring[place - 1]}" for ring in rings for place in range(5)],
        },
        time_limit=600,
        node_limit=3_000_000,
    )
    assert (result.score, result.optimal) == (800, True)
