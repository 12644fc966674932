/* tailcut's implementation of IPASIR, the interface for incremental SAT solvers of
 * Balyo, Biere, Iser and Sinz (SAT Race 2015).
 *
 * A literal is a non-zero number as in DIMACS, of magnitude at most 268435455. The interface
 * cannot report an error, so any other literal ends the process with a message.
 * One thread at a time may use a solver. Different solvers share nothing. */

#ifndef TAILCUT_IPASIR_H
#define TAILCUT_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The solver's name and version. */
const char *ipasir_signature(void);

/* A new solver with no clauses. */
void *ipasir_init(void);

/* Frees a solver. */
void ipasir_release(void *solver);

/* Adds a literal to the clause being built, or ends that clause with 0. Clauses stay for good. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Assumes a literal for the next ipasir_solve only. */
void ipasir_assume(void *solver, int32_t lit);

/* 10 if the clauses and assumptions are satisfiable, 20 if not, 0 if terminated. */
int ipasir_solve(void *solver);

/* After 10: lit if it is true in the model, -lit if it is false. At any other time: 0. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After 20: 1 if the assumption lit was used to refute the formula. Otherwise 0. */
int ipasir_failed(void *solver, int32_t lit);

/* Has ipasir_solve call terminate about every millisecond, and stop when that returns non-zero.
 * NULL removes the callback. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* Has ipasir_solve pass each learned clause of at most max_length literals to learn. The clause
 * ends with 0 and is valid during that call only. NULL removes the callback. */
void ipasir_set_learn(void *solver, void *data, int max_length,
                      void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
