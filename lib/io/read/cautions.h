/* Signs that the rows of a file are not what they seem, or that its sampler was in trouble. */
#ifndef VR_IO_READ_CAUTIONS_H
#define VR_IO_READ_CAUTIONS_H

#include "io/table/table.h"

/* Each leaves a warning in the chains' # lines, which outlast the columns that it rests on. */

/* Divergent transitions, unless they are warned of already. */
int vr_check_divergences(const struct vr_table *table);

/* Those, and a step size that was still being tuned. */
int vr_check_hamiltonian(const struct vr_table *table);

/* One chain whose rows take turns among walkers, as in emcee's flat output. */
int vr_check_turns(const struct vr_table *table);

/* The same draws in two chains, as from one seed or from one file given twice. */
int vr_check_copies(const struct vr_table *table);

#endif
