/* Uses every function of the interface. A failed assertion is a failed test. */

#include <assert.h>
#include <stddef.h>
#include <string.h>

#include "ipasir.h"

enum { HOLES = 6, LEARN_LIMIT = 8, PATIENCE = 3 };

static void add(void *solver, int32_t first, int32_t second) {
  ipasir_add(solver, first);
  ipasir_add(solver, second);
  ipasir_add(solver, 0);
}

/* One pigeon more than there are holes. */
static void *pigeonhole(int holes) {
  void *solver = ipasir_init();
  for (int pigeon = 0; pigeon <= holes; pigeon++) {
    for (int hole = 1; hole <= holes; hole++) ipasir_add(solver, pigeon * holes + hole);
    ipasir_add(solver, 0);
    for (int other = 0; other < pigeon; other++)
      for (int hole = 1; hole <= holes; hole++)
        add(solver, -(pigeon * holes + hole), -(other * holes + hole));
  }
  return solver;
}

static int run_out_of_patience(void *calls) { return ++*(int *)calls > PATIENCE; }

static void count_clause(void *clauses, int32_t *clause) {
  int length = 0;
  while (clause[length]) length++;
  assert(length <= LEARN_LIMIT);
  ++*(int *)clauses;
}

static void assumptions_last_for_one_call(void) {
  void *solver = ipasir_init();
  add(solver, -1, 2);
  add(solver, -2, -3);
  ipasir_assume(solver, 1);
  assert(ipasir_solve(solver) == 10);
  assert(ipasir_val(solver, 2) == 2 && ipasir_val(solver, 3) == -3 && ipasir_val(solver, -3) == -3);

  ipasir_assume(solver, 4);
  ipasir_assume(solver, 1);
  ipasir_assume(solver, 3);
  assert(ipasir_solve(solver) == 20);
  assert(ipasir_failed(solver, 1) && ipasir_failed(solver, 3));
  assert(!ipasir_failed(solver, -1) && !ipasir_failed(solver, 4));

  assert(ipasir_solve(solver) == 10);
  ipasir_add(solver, 0);
  assert(ipasir_solve(solver) == 20);
  ipasir_release(solver);
}

static void the_callback_stops_a_hopeless_search(void) {
  int calls = 0;
  void *solver = pigeonhole(20);
  ipasir_set_terminate(solver, &calls, run_out_of_patience);
  assert(ipasir_solve(solver) == 0 && calls == PATIENCE + 1);
  ipasir_release(solver);
}

static void short_learned_clauses_are_reported(void) {
  int clauses = 0;
  void *solver = pigeonhole(HOLES);
  ipasir_set_terminate(solver, NULL, NULL);
  ipasir_set_learn(solver, &clauses, LEARN_LIMIT, count_clause);
  assert(ipasir_solve(solver) == 20 && clauses > 0);
  ipasir_release(solver);
}

int main(void) {
  assert(strncmp(ipasir_signature(), "tailcut ", 8) == 0);
  assumptions_last_for_one_call();
  the_callback_stops_a_hopeless_search();
  short_learned_clauses_are_reported();
  return 0;
}
