% Numbers that look random and depend on `seed` alone, so that a seed stands for an instance.
int: seed;

function int: hash(int: x) =
  let { int: prime = 1000003; int: y = (x * 7919 + seed * 104729 + 1) mod prime } in (y * y mod prime) * y mod prime;
