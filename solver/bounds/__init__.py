"""Upper bounds on the score: counting, the linear relaxation, hitting sets and connected components."""
