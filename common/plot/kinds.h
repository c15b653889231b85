// The kinds of plot. Each checks what it is given, and then draws one file. A new one is a row in
// cli/verb_plot.c.
#pragma once

#include "common/plot/request.h"

void plot_map(Simulation *sim, PlotRequest *request);
void plot_currents(Simulation *sim, PlotRequest *request);
void plot_lineout(Simulation *sim, PlotRequest *request);
void plot_spectrum(Simulation *sim, PlotRequest *request);
void plot_phase_space(Simulation *sim, PlotRequest *request);

// Maps of states or openPMD dumps, in order of step and on one scale.
void plot_series(char *const *paths, int count, PlotRequest *request);

void plot_table(const char *input, PlotRequest *request);
