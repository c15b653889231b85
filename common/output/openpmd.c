#include "common/output/openpmd.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "common/output/openpmd_records.h"
#include "common/output/series.h"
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

static void write_iteration(Hdf5Node iteration, Simulation *sim, const OutputSettings *output)
{
    State *state = sim->state;
    hdf5_set_double(iteration, "time", clock_time(&state->clock) * UNIT_TIME);
    hdf5_set_double(iteration, "dt", state->grid.dt * UNIT_TIME);
    hdf5_set_double(iteration, "timeUnitSI", 1);

    Hdf5Node meshes = hdf5_create_group(iteration, "fields");
    write_meshes(meshes, sim, output);
    hdf5_release(meshes);

    Hdf5Node particles = hdf5_create_group(iteration, "particles");
    for (int s = 0; s < state->deck->species_count; s++) {
        if (!output->particles[s])
            continue;
        Hdf5Node species = hdf5_create_group(particles, state->deck->species[s].name);
        write_species(species, state, s, &output->select);
        hdf5_release(species);
    }
    hdf5_release(particles);
}

char *openpmd_path(const State *state, const char *folder)
{
    return series_path(&(Series){(char *)folder, .stem = DUMP_RECORDER.stem}, state->clock.step);
}

void openpmd_write(Simulation *sim, const OutputSettings *output, const char *folder)
{
    if (comm_is_root())
        make_folders(folder);
    char *path = openpmd_path(sim->state, folder);
    char *step = text_format("%" PRId64, sim->state->clock.step);
    Hdf5Node root = hdf5_create(path);
    describe_series(root);
    Hdf5Node data = hdf5_create_group(root, "data");
    Hdf5Node iteration = hdf5_create_group(data, step);
    write_iteration(iteration, sim, output);
    hdf5_release(iteration);
    hdf5_release(data);
    hdf5_commit(root);
    free(step);
    free(path);
}

static bool wanted(const OutputSettings *output)
{
    return output->every > 0;
}

static bool due(const OutputSettings *output, int64_t step)
{
    return wanted(output) && step % output->every == 0;
}

static void write_dump(Recorder *recorder, Simulation *sim)
{
    openpmd_write(sim, recorder->settings, recorder->path);
}

const RecorderKind DUMP_RECORDER = {.name = "dumps",
                                    .file = "diags",
                                    .stem = "data",
                                    .marks_end = true,
                                    .wanted = wanted,
                                    .due = due,
                                    .write = write_dump};
