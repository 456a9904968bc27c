predicate fzn_sliding_sum(int: low, int: up, int: width, array[int] of var int: x) =
  cutoff_windows(low, up, width, x);
