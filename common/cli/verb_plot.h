#pragma once

// fd-diag plot. It takes its own command line and returns the exit status.
int verb_plot(int argc, char **argv);
