"""Local search on the order of tasks, for instances that are schedules."""
