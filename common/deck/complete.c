#include "common/deck/complete.h"

#include <math.h>

#include "common/base/fail.h"
#include "common/deck/files.h"
#include "common/deck/frame.h"

static void complete_stretch(Deck *deck, const Section *section)
{
    GridSettings *grid = &deck->grid;
    if (!section_entry(section, "stretch_from"))
        grid->stretch_from = grid->r_max / 3;
    if (!section_entry(section, "stretch_width"))
        grid->stretch_width = grid->r_max / 4;
    if (grid->stretch > 1 && grid->stretch_from >= grid->r_max)
        fail(STATUS_BAD_INPUT, "%s (%g um) must be below r_max (%g um)",
             deck_place(deck, "grid", "stretch_from"), grid->stretch_from * 1e6, grid->r_max * 1e6);
}

static void complete_grid(Deck *deck, const Section *section)
{
    const GridSettings *grid = &deck->grid;
    complete_stretch(deck, section);
    double shortest = key_find(SECTION_GRID, "r_max")->min;
    if (grid->z_max - grid->z_min < shortest)
        fail(STATUS_BAD_INPUT, "%s (%g um) must be above z_min (%g um), by %g m or more",
             deck_place(deck, "grid", "z_max"), grid->z_max * 1e6, grid->z_min * 1e6, shortest);
    if ((int64_t)grid->nz * grid->nr > MAX_GRID_CELLS)
        fail(STATUS_BAD_INPUT, "%s: nz times nr, %d x %d, is past the limit of %d cells",
             deck_place(deck, "grid", "nz"), grid->nz, grid->nr, MAX_GRID_CELLS);
    if (grid->z_boundary == Z_PERIODIC && grid->window != 0)
        fail(STATUS_BAD_INPUT, "%s must be 0 with z_boundary = periodic", deck_place(deck, "grid", "window"));
}

static void complete_run(Deck *deck)
{
    if (deck->run.distance == 0)
        return;
    double dz = (deck->grid.z_max - deck->grid.z_min) / deck->grid.nz;
    double steps = ceil(deck->run.distance / (deck->solver.cfl * dz) - 1e-6);
    if (steps > MAX_STEPS)
        fail(STATUS_BAD_INPUT, "%s takes %g steps, past the limit of %g", deck_place(deck, "run", "distance"),
             steps, MAX_STEPS);
    deck->run.steps = (int64_t)steps;
}

static char *digest_ids(const char *path, const void *settings)
{
    (void)settings;
    return id_list_digest(path);
}

static void complete_output(Deck *deck, const Section *section, OutputSettings *output)
{
    if (digest_file(deck, section, digest_ids))
        output->tracked = id_list_parse(deck->source->file, output->track.digest);
}

void complete_frame(Deck *deck)
{
    double gamma = deck->solver.boost > 0 ? deck->solver.boost : fmax(1, deck->source->holder.gamma);
    deck_set_frame(deck, gamma);
    if (gamma == 1)
        return;
    if (gamma < LEAST_BOOST)
        fail(STATUS_BAD_INPUT,
             "%s = %g: below %g a boost gains little, and cannot give the laboratory's output; use 1, or %g "
             "or more",
             deck_place(deck, "solver", "boost"), gamma, LEAST_BOOST, LEAST_BOOST);
    Obstacle obstacle;
    find_boost_obstacle(deck, gamma, &obstacle);
    if (obstacle.reason)
        fail(STATUS_BAD_INPUT, "%s: %s; change that, or set solver.boost = 1",
             deck_place(deck, obstacle.section, obstacle.key), obstacle.reason);
}

void complete_section(Deck *deck, const Section *section)
{
    switch (section->kind) {
    case SECTION_GRID: complete_grid(deck, section); break;
    case SECTION_RUN: complete_run(deck); break;
    case SECTION_LASER: complete_laser(deck, section, section_settings(deck, section)); break;
    case SECTION_SPECIES: complete_species(deck, section, section_settings(deck, section)); break;
    case SECTION_BEAM: complete_beam(deck, section, section_settings(deck, section)); break;
    case SECTION_OUTPUT: complete_output(deck, section, section_settings(deck, section)); break;
    default: break;
    }
}
