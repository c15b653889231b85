// The kinds of particle: electrons, positrons, protons, and the elements up to uranium.
#pragma once

// An element is ELEMENT_BEFORE_FIRST + its atomic number.
typedef enum { PARTICLE_ELECTRON, PARTICLE_POSITRON, PARTICLE_PROTON } ParticleKind;
enum { ELEMENT_BEFORE_FIRST = PARTICLE_PROTON, HEAVIEST_ELEMENT = 92 };

// In the order of the kinds, with spaces between them.
extern const char PARTICLE_NAMES[];

// 0 unless it is an element.
int atomic_number(int kind);

// In units of e and of the electron's mass. An element's charge is that of each electron that it has lost.
double particle_charge(int kind);
double particle_mass(int kind);

// In eV, one for each electron in the order of their removal. NULL if the element has no table.
const double *ionization_energies(int kind);

#define IONIZABLE_NAMES "H, He, Li, C, N, O, Ne, Ar, Kr and Xe"
