// Maps from the openPMD dumps that a run leaves. These hold no deck, and no species on its own.
#pragma once

#include "common/plot/frame.h"

// Whether the path is a regular file that says it is openPMD.
bool is_dump(const char *path);

// Without a field it takes the first that the dump holds of the density, the laser's amplitude and Ez.
// The density is -rho / e, which is the electrons' as long as the ions are a fixed background.
Frame frame_of_dump(const char *path, const MapField *field, const PlotRequest *request, Rectangle area);
