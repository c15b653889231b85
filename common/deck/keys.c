#include "common/deck/keys.h"

#include <stdlib.h>
#include <strings.h>

#include "common/base/text.h"
#include "common/deck/deck.h"

#define FIELD(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define GRID(member) FIELD(GridSettings, member)
#define SOLVER(member) FIELD(SolverSettings, member)
#define RUN(member) FIELD(RunSettings, member)
#define LASER(member) FIELD(LaserSettings, member)
#define SPECIES(member) FIELD(SpeciesSettings, member)
#define BEAM(member) FIELD(BeamSettings, member)
#define EXTERNAL(member) FIELD(ExternalSettings, member)
#define OUTPUT(member) FIELD(OutputSettings, member)

#define RANGE(low, high) .min = (low), .max = (high)
#define A_POSITION KEY_REAL, LENGTH, RANGE(-1e4, 1e4)
#define A_SIZE KEY_REAL, LENGTH, RANGE(1e-12, 1e4)
#define AN_ANGLE KEY_REAL, ANGLE, RANGE(-1e3, 1e3)
#define A_STEP_COUNT KEY_WHOLE, RANGE(0, MAX_STEPS)
#define AN_ORDER KEY_WHOLE, RANGE(2, MAX_ORDER), .step = 2
#define A_PARTICLE_COUNT KEY_WHOLE, RANGE(1, 1024)
#define A_WIDTH KEY_REAL, LENGTH, RANGE(0, 1e4)
#define A_DIRECTION KEY_WORD, .words = "+z -z", .fallback = "+z"
#define AN_E(component)                                                                                      \
    KEY_FIELD_FORMULA, ELECTRIC_FIELD, EXTERNAL(field[EXTERNAL_##component]), .derived = "none",             \
                                                                              .resumable = true
#define A_B(component)                                                                                       \
    KEY_FIELD_FORMULA, MAGNETIC_FIELD, EXTERNAL(field[EXTERNAL_B + EXTERNAL_##component]),                   \
        .derived = "none", .resumable = true
#define QUOTED(value) #value
#define TEXT_OF(macro) QUOTED(macro)
#define OR_FILE .with_file = FILE_REPLACES
#define MAY_GO_WITH_FILE .with_file = FILE_MAKES_OPTIONAL
#define OF_FILE .with_file = FILE_ONLY

// clang-format off
static const Key GRID_KEYS[] = {
    {"z_min", A_POSITION, GRID(z_min), .help = "The back of the box at step 0."},
    {"z_max", A_POSITION, GRID(z_max), .help = "The front of the box at step 0."},
    {"nz", KEY_WHOLE, RANGE(4, 1 << 20), GRID(nz), .help = "Cells along z."},
    {"r_max", A_SIZE, GRID(r_max), .help = "The radius of the box."},
    {"nr", KEY_WHOLE, RANGE(4, 1 << 14), GRID(nr), .help = "Cells along r, before any stretch: `r_max` / `nr` is their size on the axis."},
    {"modes", KEY_WHOLE, RANGE(1, MAX_MODES), GRID(modes), .fallback = "2",
     .help = "Azimuthal modes, m = 0 to `modes` - 1. A laser with `model = field` needs 2."},
    {"window", KEY_REAL, RANGE(-2, 2), GRID(window), .fallback = "0", .resumable = true,
     .help = "The speed of the moving window, over c. It must be 0 in a periodic box."},
    {"z_boundary", KEY_WORD, GRID(z_boundary), .words = "open periodic", .fallback = "open",
     .help = "The two ends."},
    {"r_boundary", KEY_WORD, GRID(r_boundary), .words = "absorbing reflecting", .fallback = "absorbing",
     .help = "The outer wall."},
    {"stretch", KEY_REAL, RANGE(1, 16), GRID(stretch), .fallback = "1",
     .help = "How many times higher the outer rows are than those on the axis. The grid then has fewer rows."},
    {"stretch_from", KEY_REAL, LENGTH, RANGE(0, 1e4), GRID(stretch_from), .derived = "`r_max` / 3",
     .help = "The radius out to which rows are not stretched."},
    {"stretch_width", A_SIZE, GRID(stretch_width), .derived = "`r_max` / 4",
     .help = "The distance over which rows grow to their full height. Give it ten rows or more."},
    {.name = NULL},
};

static const Key SOLVER_KEYS[] = {
    {"cfl", KEY_REAL, RANGE(0, 1), .above_min = true, SOLVER(cfl), .fallback = "0.5",
     .help = "The time step, as c dt / dz."},
    {"boost", KEY_REAL, RANGE(1, 1000), SOLVER(boost), .words = "auto", .fallback = "1",
     .help = "The γ of a [boosted frame](boost.md), from 1.5 up. `auto` takes the fastest that is safe. Other keys and the "
             "output stay the laboratory's."},
    {"order_z", AN_ORDER, SOLVER(order_z), .fallback = "30", .help = "The order of the differences along z."},
    {"order_r", AN_ORDER, SOLVER(order_r), .fallback = "24", .help = "The order of the differences along r."},
    {"taylor", KEY_WHOLE, RANGE(1, 40), SOLVER(taylor), .words = "auto", .fallback = "auto", .resumable = true,
     .help = "The order of the Taylor series that advances the fields. `auto` is stable at any `cfl`; a fixed "
             "order that is unstable is refused."},
    {"current", KEY_WORD, SOLVER(current), .words = "sloped steady midpoint", .fallback = "sloped", .resumable = true,
     .help = "How the current flows within a step. `steady` is FBPIC's; `sloped` adds the change of a fast bunch's. "
             "`midpoint` is the paper's one kick, which spoils a bunch unless c dt is well under dr."},
    {"shape", KEY_WHOLE, RANGE(1, 3), .step = 2, SOLVER(shape), .fallback = "3",
     .help = "The particle shape: linear or cubic."},
    {"pusher", KEY_WORD, SOLVER(pusher), .words = "boris higuera-cary", .fallback = "boris", .resumable = true,
     .help = "The particle pusher. Higuera-Cary keeps the E × B drift exact at any γ."},
    {"filter", KEY_WORD, SOLVER(filter), .words = "lowpass binomial none", .fallback = "lowpass",
     .help = "The filter on the currents."},
    {"compensate", KEY_SWITCH, SOLVER(compensate), .fallback = "yes",
     .help = "Whether to make up for the smoothing that the particle shape causes."},
    {"supersample", KEY_WORD, SOLVER(supersample), .words = "none z r both", .fallback = "none", .resumable = true,
     .help = "Doubles the resolution of the fields that particles gather, so that the shape smooths them less."},
    {"substeps", KEY_WHOLE, RANGE(1, 64), SOLVER(substeps), .fallback = "1", .resumable = true,
     .help = "The parts in which a step advances the momentum. Use more when a0 k0 c dt is above 1.6."},
    {"axis_smoothing", KEY_SWITCH, SOLVER(axis_smoothing), .fallback = "no",
     .help = "Whether the first row's currents, in modes above 0, follow from the second row's."},
    {.name = NULL},
};

static const Key RUN_KEYS[] = {
    {"steps", A_STEP_COUNT, RUN(steps), .rival = "distance", .resumable = true,
     .help = "The last step, counted from the start of the simulation."},
    {"distance", KEY_REAL, LENGTH, RANGE(0, 1e4), RUN(distance), .rival = "steps", .resumable = true,
     .help = "c times the last time. It is rounded up to whole steps."},
    {"seed", KEY_WHOLE, RANGE(0, 9e15), RUN(seed), .fallback = "0", .help = "Seeds the angles of the rings, thermal momenta, beams and ionization."},
    {"checkpoint_every", KEY_CHECKPOINT_GAP, RANGE(0, MAX_STEPS), .fallback = "15 min", .resumable = true,
     .help = "Steps or wall time between checkpoints. With 0, a state is saved only when the run ends or is stopped."},
    {"checkpoints_kept", KEY_WHOLE, RANGE(1, 1e6), RUN(checkpoints_kept), .fallback = "3", .resumable = true,
     .help = "How many checkpoints stay: `state.h5`, and the ones before it in `checkpoints/`."},
    {.name = NULL},
};

static const Key LASER_KEYS[] = {
    {"model", KEY_WORD, LASER(model), .words = "field envelope potential", .fallback = "field",
     .help = "`field` resolves the pulse in E and B. `envelope` follows only its complex amplitude, which needs far "
             "fewer cells and one mode. `potential` does the same with the carrier resolved."},
    {"a0", KEY_REAL, RANGE(0, 1e4), LASER(a0), MAY_GO_WITH_FILE, .rival = "energy",
     .help = "The peak normalized vector potential, at focus in vacuum. With circular polarization it is that "
             "of each component, so the pulse has twice the energy."},
    {"energy", KEY_REAL, ENERGY, RANGE(0, 1e7), LASER(energy), MAY_GO_WITH_FILE, .rival = "a0", .help = "The pulse's energy."},
    {"wavelength", A_SIZE, LASER(wavelength), OR_FILE, .fallback = "0.8 um", .help = "The central wavelength."},
    {"waist", A_SIZE, LASER(waist), OR_FILE, .help = "The field at focus goes as exp(-(r/`waist`)²)."},
    {"length", A_SIZE, LASER(length), OR_FILE, .rival = "fwhm", .help = "The field goes as exp(-(z/`length`)²)."},
    {"fwhm", KEY_REAL, TIME, RANGE(1e-20, 1e-5), LASER(fwhm), OR_FILE, .rival = "length",
     .help = "The intensity's full width at half maximum, in time."},
    {"z", A_POSITION, LASER(z), .help = "The pulse's centre at step 0."},
    {"focus", A_POSITION, LASER(focus), .derived = "`z`", .help = "The position of the focus in vacuum, or of the plane in which a `file` gives the field."},
    {"polarization", AN_ANGLE, LASER(polarization), OR_FILE, .words = "circular", .fallback = "0 deg",
     .help = "The angle of E from x, towards y."},
    {"phase", AN_ANGLE, LASER(phase), .fallback = "0 deg", .help = "The carrier-envelope phase: the field goes as cos(k (z - c t) - `phase`), from the centre."},
    {"direction", A_DIRECTION, LASER(direction), .help = "Where the pulse travels. An envelope travels towards +z only."},
    {"antenna", A_POSITION, LASER(antenna), .words = "none", .fallback = "none",
     .help = "A plane that [emits](lasers.md#emit-it-from-a-plane) the pulse as it passes. `z` is then where its centre would be at step 0."},
    {"profile", KEY_WORD, LASER(profile), OR_FILE, .words = "gaussian laguerre-gauss donut flattened", .fallback = "gaussian",
     .help = "The field across the focus: see [Lasers](lasers.md)."},
    {"p", KEY_WHOLE, RANGE(0, 32), LASER(p), OR_FILE, .fallback = "0", .help = "The radial order of `laguerre-gauss` or `donut`."},
    {"m", KEY_WHOLE, RANGE(2 - MAX_MODES, MAX_MODES - 2), LASER(m), OR_FILE, .fallback = "0",
     .help = "Their azimuthal order. The grid needs abs(`m`) + 2 modes."},
    {"orientation", AN_ANGLE, LASER(orientation), OR_FILE, .fallback = "0 deg", .help = "Turns such a profile about the axis."},
    {"flatness", KEY_WHOLE, RANGE(0, 64), LASER(flatness), OR_FILE, .fallback = TEXT_OF(DEFAULT_FLATNESS), .help = "The order of `flattened`."},
    {"gdd", KEY_REAL, TIME_SQUARED, RANGE(-1e-20, 1e-20), LASER(gdd), .fallback = "0",
     .help = "The chirp, as group delay dispersion. Above 0, red comes first. `a0`, `length` and `fwhm` are those without it."},
    {"tod", KEY_REAL, TIME_CUBED, RANGE(-1e-30, 1e-30), LASER(tod), .fallback = "0", .help = "Third-order dispersion."},
    {"file", KEY_FILE, LASER(file), .derived = "none", .help = "A pulse that LASY wrote, or a dump or a state of ours. `a0` or `energy` rescales it."},
    {"modes", KEY_WHOLE, RANGE(1, MAX_MODES - 1), LASER(modes), OF_FILE, .derived = "as many as the grid can hold",
     .help = "Keeps this many modes of the file's envelope, however much energy is in the rest."},
    {.name = NULL},
};

static const Key SPECIES_KEYS[] = {
    {"particle", KEY_WORD, SPECIES(particle), .words = PARTICLE_NAMES,
     .values = "`electron`, `positron`, `proton`, or an element from `H` to `U`", .fallback = "electron", .help = "Sets the charge and mass."},
    {"density", KEY_REAL, DENSITY, RANGE(0, 1e36), SPECIES(density), MAY_GO_WITH_FILE, .resumable = true,
     .help = "The number density where `profile` is 1."},
    {"profile", KEY_POSITION_FORMULA, SPECIES(profile), .fallback = "1", .resumable = true,
     .help = "Multiplies `density`. It must not be negative."},
    {"r_max", A_SIZE, SPECIES(r_max), .derived = "the grid's",
     .help = "The radius out to which plasma is loaded. It is capped at the grid's."},
    {"ppc_z", A_PARTICLE_COUNT, SPECIES(ppc_z), .fallback = "2", .help = "Particles per cell along z. With `solver.boost` the cells are the frame's."},
    {"slice_spacing", A_SIZE, SPECIES(slice_spacing), .words = "none", .fallback = "none",
     .help = "The most that its particles are apart along z. It raises `ppc_z` as far as the frame needs, as for a dopant."},
    {"ppc_r", A_PARTICLE_COUNT, SPECIES(ppc_r), .fallback = "2", .help = "Particles per cell along r."},
    {"ppc_theta", A_PARTICLE_COUNT, SPECIES(ppc_theta), .derived = "4 (`modes` - 1), or 1 with one mode",
     .help = "Particles around each ring."},
    {"temperature", KEY_REAL, TEMPERATURE, RANGE(0, 1e9), SPECIES(temperature), .fallback = "0",
     .resumable = true, .help = "kT. A bare number is in eV."},
    {"ux", KEY_POSITION_FORMULA, SPECIES(ux), .fallback = "0", .resumable = true, .help = "The drift γβ along x."},
    {"uy", KEY_POSITION_FORMULA, SPECIES(uy), .fallback = "0", .resumable = true, .help = "The drift γβ along y."},
    {"uz", KEY_POSITION_FORMULA, SPECIES(uz), .fallback = "0", .resumable = true, .help = "The drift γβ along z."},
    {"profile_file", KEY_FILE, SPECIES(profile_file), .derived = "none", .resumable = true,
     .help = "A [table](tables.md) in z, or in r and z, that multiplies `profile`. One of densities needs no `density`."},
    {"charge_state", KEY_WHOLE, RANGE(0, HEAVIEST_ELEMENT), SPECIES(charge_state), .fallback = "0",
     .help = "How many electrons an element has lost when it is loaded."},
    {"ionize_into", KEY_NAME, SPECIES(ionize_into), .derived = "no ionization",
     .help = "The species that takes the electrons which fields [free](ionization.md). For " IONIZABLE_NAMES "."},
    {"mass", KEY_REAL, RANGE(0, 1e12), SPECIES(daltons), .fallback = "0",
     .help = "An element's mass in daltons, for an isotope. With 0 it is the standard atomic weight."},
    {.name = NULL},
};

static const Key BEAM_KEYS[] = {
    {"particle", KEY_WORD, BEAM(particle), .words = "electron positron proton", .fallback = "electron", .help = "Sets the charge and mass."},
    {"charge", KEY_REAL, CHARGE, RANGE(-1, 1), BEAM(charge), MAY_GO_WITH_FILE, .help = "With either sign, as `particle` sets that. It rescales a `file`."},
    {"count", KEY_WHOLE, RANGE(0, 2e9), BEAM(count), OR_FILE, .fallback = "100000", .help = "The number of macro-particles."},
    {"gamma", KEY_REAL, RANGE(1, 1e9), BEAM(gamma), OR_FILE, .rival = "energy", .help = "The mean Lorentz factor."},
    {"energy", KEY_REAL, ENERGY, RANGE(0, 1e-5), BEAM(energy), OR_FILE, .rival = "gamma", .help = "The mean kinetic energy of one particle."},
    {"energy_spread", KEY_SPREAD, ENERGY, BEAM(energy_spread), OR_FILE, .fallback = "0", .help = "The rms of that energy."},
    {"z", A_POSITION, BEAM(z), MAY_GO_WITH_FILE, .help = "The centre at step 0. It moves the beam of a `file`."},
    {"x", A_POSITION, BEAM(x), .fallback = "0", .help = "Moves the beam along x."},
    {"y", A_POSITION, BEAM(y), .fallback = "0", .help = "Moves the beam along y."},
    {"sigma_z", A_WIDTH, BEAM(sigma_z), OR_FILE, .help = "The rms of z."},
    {"sigma_r", A_SIZE, BEAM(sigma_r), OR_FILE, .help = "The rms of x and of y, at the focus."},
    {"emittance", A_WIDTH, BEAM(emittance), OR_FILE, .fallback = "0", .help = "The normalized rms emittance in x and in y, as in `1 um` or `1 mm mrad`."},
    {"sigma_y", A_SIZE, BEAM(sigma_y), OR_FILE, .derived = "`sigma_r`", .help = "The rms of y, for a flat beam."},
    {"emittance_y", A_WIDTH, BEAM(emittance_y), OR_FILE, .derived = "`emittance`", .help = "The emittance in y, likewise."},
    {"focus", A_POSITION, BEAM(focus), OR_FILE, .derived = "`z`", .help = "Where the centre is when the beam is narrowest, with no force on it."},
    {"direction", A_DIRECTION, BEAM(direction), OR_FILE, .help = "Where the beam travels."},
    {"self_field", KEY_SWITCH, BEAM(self_field), .fallback = "yes",
     .help = "Whether it starts with its own field. Without, it leaves the opposite charge behind."},
    {"file", KEY_FILE, BEAM(file), .derived = "none", .help = "[Particles in openPMD](beam-files.md), from fdetd, FBPIC, WarpX or Wake-T."},
    {"species", KEY_NAME, BEAM(species), OF_FILE, .derived = "its only one", .help = "The species to take from the file."},
    {"iteration", KEY_WHOLE, RANGE(0, 9e15), BEAM(iteration), OF_FILE, .derived = "its last", .help = "The step to take from the file."},
    {"select", KEY_PARTICLE_FORMULA, BEAM(select), OF_FILE, .derived = "every particle",
     .help = "Takes only the particles for which it is true, in the file's own coordinates."},
    {.name = NULL},
};

static const Key EXTERNAL_KEYS[] = {
    {"Ex", AN_E(X), .help = "E along x."},
    {"Ey", AN_E(Y), .help = "E along y."},
    {"Ez", AN_E(Z), .help = "E along z."},
    {"Er", AN_E(R), .help = "E away from the axis."},
    {"Et", AN_E(T), .help = "E around the axis."},
    {"Bx", A_B(X), .help = "B along x, as in `200 T/m * y` with `By = 200 T/m * x` for a quadrupole."},
    {"By", A_B(Y), .help = "B along y."},
    {"Bz", A_B(Z), .help = "B along z."},
    {"Br", A_B(R), .help = "B away from the axis."},
    {"Bt", A_B(T), .help = "B around the axis, as in `-3 kT/m * r` for a plasma lens."},
    {"species", KEY_SPECIES_LIST, EXTERNAL(acts_on), .fallback = "all", .resumable = true, .help = "The species and beams that feel it."},
    {.name = NULL},
};

static const Key OUTPUT_KEYS[] = {
    {"every", A_STEP_COUNT, OUTPUT(every), .fallback = "0", .resumable = true,
     .help = "Steps between dumps, from step 0 and including the last. With 0 there are none."},
    {"fields", KEY_FIELD_LIST, .words = "E B J rho laserEnvelope", .fallback = "E B rho laserEnvelope",
     .resumable = true, .help = "The meshes to write. `rho` is summed over the species, without the background. "
     "`laserEnvelope` is written only if there is one."},
    {"particles", KEY_SPECIES_LIST, OUTPUT(particles), .fallback = "all", .resumable = true,
     .help = "The species to write."},
    {"select", KEY_PARTICLE_FORMULA, OUTPUT(select), .derived = "every particle", .resumable = true,
     .help = "Writes only the particles for which it is true, as in `uz > 1 && r < 5 um`."},
    {"track", KEY_FILE, OUTPUT(track), .derived = "none", .resumable = true,
     .help = "A list of ids, as `fd-diag ids` prints it. Their [orbits](tracking.md) go to `orbits.tsv`."},
    {"track_every", KEY_WHOLE, RANGE(1, MAX_STEPS), OUTPUT(track_every), .fallback = "10", .resumable = true,
     .help = "Steps between the points of an orbit."},
    {.name = NULL},
};

static const Key NO_KEYS[] = {{.name = NULL}};

const SectionInfo SECTIONS[SECTION_KIND_COUNT] = {
    [SECTION_CONST] = {"const", .plain = true, .limit = 1, .keys = NO_KEYS,
        .help = "Any names, for use in the other sections and in later constants. A constant keeps its unit."},
    [SECTION_GRID] = {"grid", .plain = true, .limit = 1, FIELD(Deck, grid), .keys = GRID_KEYS,
        .help = "The box. Absorbing layers lie outside it."},
    [SECTION_SOLVER] = {"solver", .plain = true, .limit = 1, FIELD(Deck, solver), .keys = SOLVER_KEYS,
        .help = "The numerical method."},
    [SECTION_RUN] = {"run", .plain = true, .limit = 1, FIELD(Deck, run), .keys = RUN_KEYS,
        .help = "The length of the run, and its checkpoints."},
    [SECTION_LASER] = {"laser", .plain = true, .named = true, .limit = MAX_LASERS, FIELD(Deck, lasers[0]),
        .keys = LASER_KEYS, .help = "A [pulse](lasers.md). The fields of several add up."},
    [SECTION_SPECIES] = {"species", .named = true, .limit = MAX_SPECIES, FIELD(Deck, species[0]),
        .keys = SPECIES_KEYS, .help = "Plasma, which starts neutral on a fixed background. A change on a "
                                      "resume applies to the plasma loaded from then on."},
    [SECTION_BEAM] = {"beam", .named = true, .limit = MAX_SPECIES, FIELD(Deck, beams[0]), .keys = BEAM_KEYS,
        .help = "A [bunch](beams.md) that is in the box at step 0: Gaussian, or from a file. In output it is a species."},
    [SECTION_EXTERNAL] = {"external", .plain = true, .named = true, .limit = MAX_EXTERNALS, FIELD(Deck, externals[0]),
        .keys = EXTERNAL_KEYS, .help = "[Fields](beams.md) that push particles, and are no part of E and B on the grid. Components and sections add up."},
    [SECTION_OUTPUT] = {"output", .plain = true, .limit = MAX_OUTPUTS, FIELD(Deck, outputs[0]), .keys = OUTPUT_KEYS,
        .help = "openPMD dumps. The words of a list are separated by spaces or commas."},
};
// clang-format on

const Key *file_key(SectionKind section)
{
    for (const Key *key = SECTIONS[section].keys; key->name; key++)
        if (key->kind == KEY_FILE)
            return key;
    return NULL;
}

const Key *key_find(SectionKind section, const char *name)
{
    for (const Key *key = SECTIONS[section].keys; key->name; key++)
        if (strcasecmp(key->name, name) == 0)
            return key;
    return NULL;
}

char *key_describe_range(const Key *key)
{
    const char *unit = UNIT_KINDS[key->quantity].unit;
    if (key->step > 1 && key->min + key->step == key->max)
        return text_format("%g or %g", key->min, key->max);
    if (key->step > 1)
        return text_format("one of %g, %g, ..., %g", key->min, key->min + key->step, key->max);
    if (key->above_min)
        return text_format("above %g and at most %g%s", key->min, key->max, unit);
    return text_format(key->kind == KEY_WHOLE ? "from %.8g to %.8g%s" : "from %g to %g%s", key->min, key->max,
                       unit);
}
