predicate fzn_circuit(array[int] of var int: x) =
  forall(i in index_set(x))(x[i] != i) /\
  if length(x) = 0 then true else cutoff_circuit(x, min(index_set(x))) endif;
