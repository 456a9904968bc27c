predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) != length(g) then false
  elseif length(f) = 0 then true
  else
    let { int: first = min(index_set(g)); int: shift = first - min(index_set(f)) } in
    cutoff_inverse(f, [y + shift | y in g], first)
  endif;
