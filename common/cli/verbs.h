// The verbs of fd-diag that report on a state, or on many runs. Each takes its own command line and returns
// the exit status.
#pragma once

int verb_info(int argc, char **argv);
int verb_scalars(int argc, char **argv);
int verb_lineout(int argc, char **argv);
int verb_spectrum(int argc, char **argv);
int verb_ids(int argc, char **argv);
int verb_compare(int argc, char **argv);
int verb_openpmd(int argc, char **argv);
int verb_summary(int argc, char **argv);
int verb_converge(int argc, char **argv);
