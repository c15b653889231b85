// The CPU drivers take a range in batches, and pass over each batch in several short loops. Short loops let
// the processor overlap the square roots and divisions of different particles.
#pragma once

#include "kernels/particles/range_vectors.h"

enum { BATCH = 32, BATCH_VECTORS = BATCH / LANES };
