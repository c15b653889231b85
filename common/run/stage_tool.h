// What the five stage tools share.
#pragma once

#include "common/state/state.h"

// A stage tool's main: loads the state, runs the stage if it comes next, and saves the state.
int stage_tool(Stage stage, const char *summary, int argc, char **argv);
