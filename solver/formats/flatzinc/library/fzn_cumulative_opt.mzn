include "fzn_cumulative.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  let { set of int: Tasks = index_set(s) } in
  fzn_cumulative([deopt(s[i]) | i in Tasks], d, [occurs(s[i]) * r[i] | i in Tasks], b);
