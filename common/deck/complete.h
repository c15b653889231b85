// What involves more than one key: checks between keys, and values that follow from others.
#pragma once

#include "common/deck/deck.h"
#include "common/deck/source.h"

// Call it after values_read, on sections in the order of their kinds.
void complete_section(Deck *deck, const Section *section);

// Its parts for the longer sections.
void complete_laser(const Deck *deck, const Section *section, LaserSettings *laser);
void complete_species(const Deck *deck, const Section *section, SpeciesSettings *species);
void complete_beam(Deck *deck, const Section *section, BeamSettings *beam);

// Call it last, as an ion may come before the species that takes its electrons.
void complete_ionization(Deck *deck);

// After all the sections. With boost = auto it is the laboratory, unless the deck's holder has a gamma.
void complete_frame(Deck *deck);
