"""The constraint propagation engine, on bitset domains."""
