% The predicates that Cutoff's FlatZinc reader knows, beyond the standard ones.

% y is a if the test holds, and b if not.
predicate cutoff_choice(var bool: holds, var int: a, var int: b, var int: y);
% One cycle of two or more. Positions count from `first`, and one that points at itself is off the cycle.
predicate cutoff_circuit(array[int] of var int: x, int: first);
predicate cutoff_distinct(array[int] of var int: x, var int: n);
% The positions of both arrays count from `first`.
predicate cutoff_inverse(array[int] of var int: f, array[int] of var int: g, int: first);
predicate cutoff_lex(array[int] of var int: x, array[int] of var int: y, int: strict);
% The arrays list one box after another. No size is negative, and a box with a size of 0 overlaps nothing.
predicate cutoff_no_overlap(array[int] of var int: origins, array[int] of var int: sizes, int: dimensions);
% Each three numbers are a state, a value and the next state.
predicate cutoff_regular(array[int] of var int: x, array[int] of int: transitions, int: start, set of int: accept);
predicate cutoff_table(array[int] of var int: x, array[int] of int: rows);

% y is the first x whose test holds. The last test always does.
predicate cutoff_first_case(array[int] of var bool: tests, array[int] of var int: x, var int: y) =
  if length(x) = 1 then y = x[1]
  elseif length(x) = 2 then cutoff_choice(tests[1], x[1], x[2], y)
  else let { var int: rest } in
    cutoff_first_case([tests[i] | i in 2..length(x)], [x[i] | i in 2..length(x)], rest) /\
    cutoff_choice(tests[1], x[1], rest, y)
  endif;

% Rows in dictionary order. Where they agree as far as the shorter goes, `tie` decides.
predicate cutoff_lex_prefix(array[int] of var int: x, array[int] of var int: y, bool: tie) =
  let { int: n = min(length(x), length(y)) } in
  if n = 0 then tie else cutoff_lex([x[i] | i in 1..n], [y[i] | i in 1..n], bool2int(not tie)) endif;

% Boxes, a row each. Where `strict`, even one with a size of 0 may not lie inside another.
predicate cutoff_boxes(array[int, int] of var int: origin, array[int, int] of var int: size, bool: strict) =
  let {
    set of int: Boxes = index_set_1of2(origin);
    set of int: Axes = index_set_2of2(origin);
    set of int: Plain = {b | b in Boxes where card(Axes) > 0 /\ forall(k in Axes)(lb(size[b, k]) >= bool2int(strict))};
  } in
  if card(Plain) > 1 then
    cutoff_no_overlap([origin[b, k] | b in Plain, k in Axes], [size[b, k] | b in Plain, k in Axes], card(Axes))
  else true endif /\
  forall(a in Boxes diff Plain, b in Boxes where b in Plain \/ a < b)(
    exists(k in Axes)(
      origin[a, k] + size[a, k] <= origin[b, k] \/ origin[b, k] + size[b, k] <= origin[a, k] \/
      if strict then false else size[a, k] = 0 \/ size[b, k] = 0 endif
    )
  );

% Every `width` neighbours add up to between `low` and `up`.
predicate cutoff_windows(int: low, int: up, int: width, array[int] of var int: x) =
  forall(first in index_set(x) where first + width - 1 <= max(index_set(x)))(
    sum(i in first..first + width - 1)(x[i]) in low..up
  );

function array[int, int] of var int: cutoff_column(array[int] of var int: x) = array2d(1..length(x), 1..1, x);

function array[int, int] of var int: cutoff_columns(array[int] of var int: x, array[int] of var int: y) =
  array2d(1..length(x), 1..2, [[x[i], y[i]][k] | i in index_set(x), k in 1..2]);
