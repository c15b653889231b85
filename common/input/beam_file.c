#include "common/input/beam_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/hash.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/openpmd_file.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

enum { BLOCK = 1 << 14, MOST_PARTICLES = 2000000000 };
enum { POSITION = 0, OFFSET = 3, MOMENTUM = 6, WEIGHT = 9, CHARGE, MASS, COMPONENT_COUNT };

// A dataset, or a constant. Codes disagree on a constant's `shape`, so it counts only where no dataset does.
typedef struct {
    Hdf5Node node;
    bool is_array;
    double unit, value;
    double weight_power; // by which a macro-particle's value exceeds a real one's
    double block[BLOCK];
} Component;

static void open_component(Hdf5Node species, const char *record_name, const char *axis, Component *component)
{
    Hdf5Node record = hdf5_open_object(species, record_name);
    if (axis && is_dataset(record))
        hdf5_refuse(record, NULL, "should be a group of x, y and z");
    component->node = axis ? hdf5_open_object(record, axis) : record;
    component->is_array = is_dataset(component->node);
    component->unit = attribute_number_or(component->node, "unitSI", 1);
    if (!component->is_array)
        attribute_numbers(component->node, "value", 1, &component->value);
    if (attribute_number_or(record, "macroWeighted", 0) != 0 && strcmp(record_name, "weighting") != 0)
        component->weight_power = attribute_number_or(record, "weightingPower", 1);
}

static void open_components(Hdf5Node species, const BeamFile *file, Component *components)
{
    static const char *const AXES[] = {"x", "y", "z"};
    for (int d = 0; d < 3; d++) {
        open_component(species, "position", AXES[d], &components[POSITION + d]);
        open_component(species, "momentum", AXES[d], &components[MOMENTUM + d]);
        if (hdf5_has(species, "positionOffset"))
            open_component(species, "positionOffset", AXES[d], &components[OFFSET + d]);
    }
    open_component(species, "weighting", NULL, &components[WEIGHT]);
    components[CHARGE].unit = components[MASS].unit = 1;
    components[CHARGE].value = file->charge * ELEMENTARY_CHARGE;
    components[MASS].value = file->mass * ELECTRON_MASS;
    if (hdf5_has(species, "charge"))
        open_component(species, "charge", NULL, &components[CHARGE]);
    if (hdf5_has(species, "mass"))
        open_component(species, "mass", NULL, &components[MASS]);
}

// A writer that was killed leaves datasets that were declared and never filled, which would read as zeros.
static void require_values(Hdf5Node dataset, hsize_t count)
{
    hdf5_require_shape(dataset, 1, &count);
    hid_t type = hdf5_check(dataset, NULL, H5Dget_type(dataset.id));
    H5T_class_t class = H5Tget_class(type);
    H5Tclose(type);
    if (class != H5T_FLOAT && class != H5T_INTEGER)
        hdf5_refuse(dataset, NULL, "has the wrong type: it should hold numbers");
    if (count > 0 && H5Dget_storage_size(dataset.id) == 0)
        hdf5_refuse(dataset, NULL, "was never written: its values are missing");
}

static hsize_t particle_count(const Component *components)
{
    const Component *first = components;
    while (first < components + COMPONENT_COUNT && !first->is_array)
        first++;
    hsize_t count = 0;
    if (first < components + COMPONENT_COUNT)
        hdf5_get_shape(first->node, 1, &count);
    else
        count = (hsize_t)fmin(fmax(attribute_number_or(components->node, "shape", 0), 0), 1e18);
    if (count > MOST_PARTICLES)
        hdf5_refuse(components->node, NULL, "has more than the limit of %d particles", MOST_PARTICLES);
    for (; first < components + COMPONENT_COUNT; first++)
        if (first->is_array)
            require_values(first->node, count);
    return count;
}

// A deck's names hold only letters, digits and underscores, so an underscore stands for any other byte.
static char *deck_spelling(const char *name)
{
    char *spelling = text_copy(name);
    for (char *other = spelling; *(other += name_length(other));)
        *other = '_';
    return spelling;
}

typedef struct {
    const char *wanted; // or NULL
    char *names;        // as a deck spells them
    char *match;
    int matches;
} SpeciesSearch;

static herr_t consider_species(hid_t group, const char *name, const H5L_info_t *link, void *context)
{
    (void)group, (void)link;
    SpeciesSearch *search = context;
    char *spelling = deck_spelling(name);
    add_word(&search->names, spelling);
    if ((!search->wanted || strcasecmp(spelling, search->wanted) == 0) && search->matches++ == 0)
        search->match = text_copy(name);
    free(spelling);
    return 0;
}

static Hdf5Node open_species(Hdf5Node particles, const char *wanted)
{
    if (wanted && hdf5_has(particles, wanted))
        return hdf5_open_group(particles, wanted);
    SpeciesSearch search = {.wanted = wanted};
    hdf5_check(particles, NULL,
               H5Literate(particles.id, H5_INDEX_NAME, H5_ITER_INC, NULL, consider_species, &search));
    if (!search.names)
        hdf5_refuse(particles, NULL, "holds no species");
    if (search.matches != 1)
        hdf5_refuse(particles, wanted, "%s; set the beam's `species` to one of: %s",
                    wanted ? "is missing" : "holds several species", search.names);
    Hdf5Node species = hdf5_open_group(particles, search.match);
    free(search.names);
    free(search.match);
    return species;
}

static double value_of(const Component *component, hsize_t i, double weight)
{
    double value = component->unit * (component->is_array ? component->block[i] : component->value);
    if (component->weight_power != 0)
        value /= pow(weight, component->weight_power);
    if (!isfinite(value))
        hdf5_refuse(component->node, NULL, "holds a value that is not finite");
    return value;
}

static void require_kind(const Component *component, hsize_t i, double weight, double expected,
                         const char *unit)
{
    double found = value_of(component, i, weight);
    if (fabs(found / expected - 1) > 0.01)
        hdf5_refuse(component->node, NULL, "is %.4g %s, but the beam's `particle` has %.4g %s", found, unit,
                    expected, unit);
}

static BeamParticle particle_at(const BeamFile *file, const Component *components, hsize_t i)
{
    BeamParticle particle = {.weight = value_of(&components[WEIGHT], i, 1)};
    if (particle.weight < 0)
        hdf5_refuse(components[WEIGHT].node, NULL, "holds a negative weight");
    if (particle.weight == 0)
        return particle;
    double mass = file->mass * ELECTRON_MASS;
    require_kind(&components[CHARGE], i, particle.weight, file->charge * ELEMENTARY_CHARGE, "C");
    require_kind(&components[MASS], i, particle.weight, mass, "kg");
    for (int d = 0; d < 3; d++) {
        particle.position[d] = value_of(&components[POSITION + d], i, particle.weight) +
                               value_of(&components[OFFSET + d], i, particle.weight);
        particle.u[d] = value_of(&components[MOMENTUM + d], i, particle.weight) / (mass * SPEED_OF_LIGHT);
        if (!(fabs(particle.u[d]) <= 1e12))
            hdf5_refuse(components[MOMENTUM + d].node, NULL,
                        "gives a momentum of %.3g m c; its unitSI must lead to kg m/s", particle.u[d]);
    }
    return particle;
}

void beam_file_visit(const BeamFile *file, BeamVisitor *visit, void *context)
{
    OpenpmdFile opened = openpmd_open(file->path, file->iteration, "particlesPath");
    Component *components = allocate(COMPONENT_COUNT, sizeof *components);
    open_components(open_species(opened.records, file->species), file, components);
    hsize_t count = particle_count(components);
    for (hsize_t start = 0; start < count; start += BLOCK) {
        hsize_t size = count - start < BLOCK ? count - start : BLOCK;
        for (Component *component = components; component < components + COMPONENT_COUNT; component++)
            if (component->is_array)
                read_block(component->node, H5T_NATIVE_DOUBLE, &start, &size, component->block);
        for (hsize_t i = 0; i < size; i++) {
            BeamParticle particle = particle_at(file, components, i);
            if (particle.weight > 0)
                visit(&particle, (int64_t)(start + i), context);
        }
    }
    free(components);
    hdf5_close(opened.root);
}

typedef struct {
    int64_t count;
    uint64_t hash;
} Tally;

static void add_to_tally(const BeamParticle *particle, int64_t index, void *context)
{
    (void)index;
    Tally *tally = context;
    tally->count++;
    tally->hash = hash_bytes(tally->hash, particle, sizeof *particle);
}

char *beam_file_digest(const BeamFile *file)
{
    Tally tally = {0, EMPTY_HASH};
    beam_file_visit(file, add_to_tally, &tally);
    return text_format("particles\t%" PRId64 "\nhash\t%016" PRIx64 "\n", tally.count, tally.hash);
}

int64_t beam_digest_count(const char *digest)
{
    return (int64_t)fmin(fmax(strtod(digest + strcspn(digest, "\t"), NULL), 0), MOST_PARTICLES);
}
