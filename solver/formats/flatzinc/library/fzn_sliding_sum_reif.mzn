% The standard library's has partial sums with no bounds, which no search could go through.
predicate fzn_sliding_sum_reif(int: low, int: up, int: width, array[int] of var int: x, var bool: holds) =
  holds <-> cutoff_windows(low, up, width, x);
