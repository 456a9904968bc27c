"""The linear relaxation of the score, and the shortages that its dual solution points to."""
