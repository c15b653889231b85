#include "common/deck/elements.h"

#include <stddef.h>

#include "kernels/base/constants.h"

const char PARTICLE_NAMES[] =
    "electron positron proton H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu "
    "Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd "
    "Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U";

// IUPAC's standard atomic weights; for an element with no stable isotope, the mass number of a long-lived
// one.
static const double DALTONS[HEAVIEST_ELEMENT] = {
    1.008,   4.0026, 6.94,    9.01218, 10.81,   12.011,  14.007,  15.999,  18.9984, 20.1797, 22.9898, 24.305,
    26.9815, 28.085, 30.9738, 32.06,   35.45,   39.95,   39.0983, 40.078,  44.9559, 47.867,  50.9415, 51.9961,
    54.938,  55.845, 58.9332, 58.6934, 63.546,  65.38,   69.723,  72.63,   74.9216, 78.971,  79.904,  83.798,
    85.4678, 87.62,  88.9058, 91.224,  92.9064, 95.95,   98,      101.07,  102.905, 106.42,  107.868, 112.414,
    114.818, 118.71, 121.76,  127.6,   126.904, 131.293, 132.905, 137.327, 138.905, 140.116, 140.908, 144.242,
    145,     150.36, 151.964, 157.25,  158.925, 162.5,   164.93,  167.259, 168.934, 173.045, 174.967, 178.486,
    180.948, 183.84, 186.207, 190.23,  192.217, 195.084, 196.967, 200.592, 204.38,  207.2,   208.98,  209,
    210,     222,    223,     226,     227,     232.038, 231.036, 238.029};

// A. Kramida, Yu. Ralchenko, J. Reader and the NIST ASD Team, NIST Atomic Spectra Database, version 5.2
// (2014).
static const double OF_H[] = {13.598434};
static const double OF_HE[] = {24.587388, 54.417763};
static const double OF_LI[] = {5.3917148, 75.640094, 122.45435};
static const double OF_C[] = {11.2603, 24.3845, 47.88778, 64.49351, 392.0905, 489.99318};
static const double OF_N[] = {14.53413, 29.60125, 47.4453, 77.4735, 97.89013, 552.06731, 667.04609};
static const double OF_O[] = {13.618054, 35.12111, 54.93554,  77.4135,
                              113.8989,  138.1189, 739.32679, 871.40985};
static const double OF_NE[] = {21.56454, 40.96296, 63.42331, 97.19,     126.247,
                               157.934,  207.271,  239.0969, 1195.8078, 1362.1991};
static const double OF_AR[] = {15.759611, 27.62967, 40.735,  59.58,   74.84,     91.29,
                               124.412,   143.4567, 422.598, 479.76,  540.43,    618.95,
                               685.47,    755.13,   855.47,  918.374, 4120.6655, 4426.2227};
static const double OF_KR[] = {
    13.999605, 24.35984, 35.838, 50.85, 64.69, 78.49, 109.13, 125.8024, 233,   268,      308,      350,
    391,       446,      492,    540,   591,   640,   785,    831.64,   882.8, 945,      999,      1042,
    1155,      1205.233, 2928.9, 3072,  3228,  3380,  3584,   3752,     3971,  4109.083, 17296.42, 17936.208};
static const double OF_XE[] = {12.129843, 20.975, 31.05, 42.2, 54.14, 66.703, 91.6,   105.9778,  179.84,
                               202,       229.02, 255,   281,  314,   343,    374,    404,       430,
                               549,       582,    616,   650,  700,   736,    818,    857.03,    1493,
                               1571,      1653,   1742,  1826, 1919,  2023,   2113,   2209,      2300,
                               2556,      2637,   2726,  2811, 2975,  3068,   3243,   3333.8,    7660,
                               7889,      8144,   8382,  8971, 9243,  9581,   9810.4, 40271.722, 41299.71};

static const double *const ENERGIES[HEAVIEST_ELEMENT + 1] = {
    [1] = OF_H, [2] = OF_HE,  [3] = OF_LI,  [6] = OF_C,   [7] = OF_N,
    [8] = OF_O, [10] = OF_NE, [18] = OF_AR, [36] = OF_KR, [54] = OF_XE};

int atomic_number(int kind)
{
    return kind > ELEMENT_BEFORE_FIRST ? kind - ELEMENT_BEFORE_FIRST : 0;
}

double particle_charge(int kind)
{
    return kind == PARTICLE_ELECTRON ? -1 : 1;
}

double particle_mass(int kind)
{
    if (atomic_number(kind))
        return DALTONS[atomic_number(kind) - 1] * DALTON / ELECTRON_MASS;
    return kind == PARTICLE_PROTON ? PROTON_MASS / ELECTRON_MASS : 1;
}

const double *ionization_energies(int kind)
{
    return ENERGIES[atomic_number(kind)];
}
