predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  cutoff_lex_prefix(array1d(x), array1d(y), length(x) <= length(y));
