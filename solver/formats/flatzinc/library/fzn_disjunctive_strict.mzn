predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  forall(x in d)(x >= 0) /\ cutoff_boxes(cutoff_column(s), cutoff_column(d), true);
