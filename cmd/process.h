/* Guards against the surroundings that a tool may be started or stopped in. */
#ifndef VR_CMD_PROCESS_H
#define VR_CMD_PROCESS_H

/* Call before any file is opened. */
void process_prepare(void);

/* Remove this file if a signal asks the tool to stop. NULL, or another path, replaces it. */
void process_remove_on_signal(const char *path);

#endif
