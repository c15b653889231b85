// The values of options that several verbs share. They are written as in a deck, with its units and
// constants, and come back in SI. NULL is an absent option. Bad text fails with STATUS_BAD_INPUT.
#pragma once

#include "common/diagnostics/lineout.h"
#include "common/diagnostics/particles.h"

// --species, --theta and --mode. A negative `mode` is an absent option.
FieldView parse_view(const Deck *deck, const char *species, const char *theta, int64_t mode);

// --r or --z. With neither it is the axis.
Line parse_line(const Deck *deck, const char *r, const char *z);

// --species and --select, which defaults to the deck's output.select. It refers to `select` or to the deck.
ParticleChoice parse_particle_choice(const Deck *deck, const char *species, const char *select);

// LOW:HIGH, as in 10MeV:1GeV. Either end may be left out.
Range parse_range(const Deck *deck, const char *option, const char *text, UnitKind kind);

// --bins
int parse_bins(int64_t bins);
