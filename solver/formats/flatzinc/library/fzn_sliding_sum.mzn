predicate fzn_sliding_sum(int: low, int: up, int: width, array[int] of var int: x) =
  forall(first in index_set(x) where first + width - 1 <= max(index_set(x)))(
    sum(i in first..first + width - 1)(x[i]) in low..up
  );
