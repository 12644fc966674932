% Completes a magic square of odd order. `seed` picks the givens from a known one.
include "hash.mzn";
int: n;
int: givens;
set of int: Line = 0..n - 1;

function int: known(int: i, int: j) = n * ((i + j + n div 2 + 1) mod n) + (i + 2 * j + 1) mod n + 1;

array[Line, Line] of var 1..n * n: cell :: add_to_output;
array[int] of int: shuffled = arg_sort([hash(place) | place in 1..n * n]);
int: total = n * (n * n + 1) div 2;

predicate all_different_int(array[int] of var int: x);

constraint forall(k in 1..givens)(let { int: i = (shuffled[k] - 1) div n; int: j = (shuffled[k] - 1) mod n } in cell[i, j] = known(i, j));
constraint all_different_int(array1d(cell));
constraint forall(i in Line)(sum(row(cell, i)) = total /\ sum(col(cell, i)) = total);
constraint sum(i in Line)(cell[i, i]) = total /\ sum(i in Line)(cell[i, n - 1 - i]) = total;
solve :: int_search(array1d(cell), first_fail, indomain_random) satisfy;
