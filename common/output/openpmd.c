#include "common/output/openpmd.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/replace_file.h"
#include "common/base/run_files.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "common/output/openpmd_records.h"
#include "kernels/base/constants.h"
#include "kernels/comm/comm.h"

static void describe_series(Hdf5Node root)
{
    const uint32_t ed_pic = 1;
    hdf5_set_text(root, "openPMD", "1.1.0");
    hdf5_set_scalar(root, "openPMDextension", H5T_NATIVE_UINT32, &ed_pic);
    hdf5_set_text(root, "basePath", "/data/%T/");
    hdf5_set_text(root, "meshesPath", "fields/");
    hdf5_set_text(root, "particlesPath", "particles/");
    hdf5_set_text(root, "iterationEncoding", "fileBased");
    hdf5_set_text(root, "iterationFormat", "data%T.h5");
    hdf5_set_text(root, "software", "fdetd");
    hdf5_set_text(root, "softwareVersion", FDETD_VERSION);
}

static void write_iteration(Hdf5Node iteration, Simulation *sim)
{
    State *state = sim->state;
    hdf5_set_double(iteration, "time", clock_time(&state->clock) * UNIT_TIME);
    hdf5_set_double(iteration, "dt", state->grid.dt * UNIT_TIME);
    hdf5_set_double(iteration, "timeUnitSI", 1);

    Hdf5Node meshes = hdf5_create_group(iteration, "fields");
    write_meshes(meshes, sim);
    hdf5_release(meshes);

    Hdf5Node particles = hdf5_create_group(iteration, "particles");
    for (int s = 0; s < state->deck->species_count; s++) {
        if (!state->deck->output.particles[s])
            continue;
        Hdf5Node species = hdf5_create_group(particles, state->deck->species[s].name);
        write_species(species, state, s);
        hdf5_release(species);
    }
    hdf5_release(particles);
}

char *openpmd_path(const State *state, const char *folder)
{
    return text_format("%s/" DUMP_STEM "%08" PRId64 ".h5", folder, state->clock.step);
}

void openpmd_write(Simulation *sim, const char *folder)
{
    if (comm_is_root())
        make_folders(folder);
    char *path = openpmd_path(sim->state, folder);
    char *step = text_format("%" PRId64, sim->state->clock.step);
    Hdf5Node root = hdf5_create(path);
    describe_series(root);
    Hdf5Node data = hdf5_create_group(root, "data");
    Hdf5Node iteration = hdf5_create_group(data, step);
    write_iteration(iteration, sim);
    hdf5_release(iteration);
    hdf5_release(data);
    hdf5_commit(root);
    free(step);
    free(path);
}
