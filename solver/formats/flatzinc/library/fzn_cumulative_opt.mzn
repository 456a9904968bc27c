include "fzn_cumulative.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  let { set of int: Tasks = {i | i in index_set(s) where ub(occurs(s[i])) > 0} } in
  b >= 0 /\
  fzn_cumulative([deopt(s[i]) | i in Tasks], [d[i] | i in Tasks], [occurs(s[i]) * r[i] | i in Tasks], b);
