predicate fzn_diffn_nonstrict_k(array[int, int] of var int: origin, array[int, int] of var int: size) =
  cutoff_boxes(origin, size, false);
