// The kinds of plot. Each checks what it is given, and then draws one file. A new one is a row in verb.c.
#pragma once

#include "common/plot/request.h"

void plot_map(State *state, PlotRequest *request);
void plot_currents(State *state, PlotRequest *request);
void plot_lineout(State *state, PlotRequest *request);
void plot_spectrum(State *state, PlotRequest *request);
void plot_phase_space(State *state, PlotRequest *request);

// Maps of states or openPMD dumps, in order of step and on one scale.
void plot_series(char *const *paths, int count, PlotRequest *request);

void plot_table(const char *input, PlotRequest *request);
