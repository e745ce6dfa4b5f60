#ifndef VR_CMD_CPUS_H
#define VR_CMD_CPUS_H

#include <stddef.h>

/* Call at the start of main(). Returns the number of processors that this process may use. */
size_t cpus_claim(void);

#endif
