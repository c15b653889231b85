// SIGTERM, SIGINT and SIGUSR1 ask a run to stop at the end of its step. A second SIGINT kills it.
#pragma once

// Keeps the signals waiting until signals_catch(), also across an exec.
void signals_hold(void);
void signals_catch(void);

// The name of the first signal that came to any rank, or NULL.
const char *signals_received(void);
