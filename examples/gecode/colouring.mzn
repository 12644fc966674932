% Colours a random graph. No edge joins two vertices of the same hidden colour, so it can be done.
include "hash.mzn";
int: vertices;
int: pairs;
int: colours;

array[1..vertices] of var 1..colours: colour :: add_to_output;

function int: vertex(int: draw) = 1 + hash(vertices + draw) mod vertices;
function int: hidden(int: vertex) = hash(vertex) mod colours;

constraint forall(pair in 1..pairs)(let { int: a = vertex(2 * pair); int: b = vertex(2 * pair + 1) } in
  hidden(a) != hidden(b) -> colour[a] != colour[b]);
solve :: int_search(colour, first_fail, indomain_random) satisfy;
