"""Plans as Excel workbooks: written with their grids, and read back with their edits."""
