% Completes a Latin square. `tailcut generate qwh --format dzn` writes the data.
int: N;
array[1..N, 1..N] of 0..N: start;
array[1..N, 1..N] of var 1..N: cell :: add_to_output =
  array2d(1..N, 1..N, [if given > 0 then given else _ endif | given in start]);

% Gecode's own constraint, since Debian's MiniZinc cannot compile `globals.mzn` for Gecode.
predicate all_different_int(array[int] of var int: x);

constraint forall(i in 1..N)(all_different_int(row(cell, i)) /\ all_different_int(col(cell, i)));
solve :: int_search(array1d(cell), first_fail, indomain_random) satisfy;
