"""The moves of local search, each made from some structure of the instance."""
