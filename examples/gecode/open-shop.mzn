% Schedules n jobs on n machines, in any order, within `slack` percent of the longest job or machine.
include "hash.mzn";
int: n;
int: slack;

array[1..n, 1..n] of int: time = array2d(1..n, 1..n, [1 + hash(task) mod 99 | task in 1..n * n]);
int: horizon = max(i in 1..n)(max(sum(row(time, i)), sum(col(time, i)))) * (100 + slack) div 100;
array[1..n, 1..n] of var 0..horizon: start :: add_to_output;

% For each two tasks of a job or of a machine, whether the first comes first.
array[int] of int: pairs = [a * n * n + b | a, b in 0..n * n - 1 where a < b /\ (a div n = b div n \/ a mod n = b mod n)];
array[index_set(pairs)] of var bool: first :: add_to_output;

predicate precedes(int: a, int: b) = array1d(start)[a + 1] + array1d(time)[a + 1] <= array1d(start)[b + 1];

constraint forall(p in index_set(pairs))(let { int: a = pairs[p] div (n * n); int: b = pairs[p] mod (n * n) } in
  (first[p] <-> precedes(a, b)) /\ (not first[p] <-> precedes(b, a)));
constraint forall(i, j in 1..n)(start[i, j] + time[i, j] <= horizon);
solve :: seq_search([bool_search(first, dom_w_deg, indomain_random), int_search(array1d(start), input_order, indomain_min)]) satisfy;
