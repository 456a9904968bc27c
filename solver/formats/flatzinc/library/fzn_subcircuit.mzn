% Ours is never empty, so two more nodes form a cycle of their own when no others do.
predicate fzn_subcircuit(array[int] of var int: x) =
  if length(x) = 0 then true
  elseif exists(i in index_set(x))(not (i in dom(x[i]))) then cutoff_circuit(x, min(index_set(x)))
  else
    let { int: last = max(index_set(x)); array[1..2] of var last + 1..last + 2: spare } in
    forall(i in index_set(x))(x[i] in index_set(x)) /\ cutoff_circuit(array1d(x) ++ spare, min(index_set(x)))
  endif;
