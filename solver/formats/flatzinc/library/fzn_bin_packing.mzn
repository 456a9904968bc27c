predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
  forall(b in lb_array(bin)..ub_array(bin))(sum(i in index_set(bin))(w[i] * (bin[i] = b)) <= c);
