"""Upper bounds on the score: counting, hitting sets and independent components."""
