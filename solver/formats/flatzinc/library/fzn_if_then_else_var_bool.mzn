predicate fzn_if_then_else_var_bool(array[int] of var bool: c, array[int] of var bool: x, var bool: y) =
  cutoff_first_case(array1d(c), array1d(x), y);
