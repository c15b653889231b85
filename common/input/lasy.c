#include "common/input/lasy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <fftw3.h>

#include "common/base/hash.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/openpmd_file.h"
#include "common/input/own_pulse.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/base/real.h"

enum { RANK = 3, MOST_SAMPLES = 1 << 28, MOST_ALONG_AXIS = 1 << 14, MOST_IN_BATCH = 1 << 24, ANGLES = 128 };

// Higher modes are dropped once they hold less than this share of the energy together.
static const double NEGLIGIBLE = 1e-6;

typedef struct {
    int place, count; // among the dataset's dimensions, and along that one
    double first, step;
} Axis;

typedef struct {
    Hdf5Node dataset;
    hid_t type;
    hsize_t shape[RANK];
    bool cylindrical;
    Axis t, across[2]; // r; or x and y
    uint64_t hash;     // of the samples so far
    int batch;         // how many moments are read at once
    double complex *batch_samples;
} Mesh;

static Hdf5Node open_envelope(Hdf5Node meshes)
{
    char *names = child_names(meshes);
    bool only = names && !strchr(names, ' ') &&
                hdf5_has_attribute(hdf5_open_object(meshes, names), "angularFrequency");
    Hdf5Node dataset = hdf5_open_dataset(meshes, only ? names : "laserEnvelope");
    free(names);
    return dataset;
}

static Axis read_axis(const Mesh *mesh, const char *labels, const char *label)
{
    int axes = RANK - mesh->cylindrical, index = word_index(labels, label);
    if (index < 0 || index >= axes)
        hdf5_refuse(mesh->dataset, NULL,
                    "the axis %s is missing: it has %s, and a LASY file has t r, or t y x", label,
                    excerpt(labels));
    double spacing[RANK], offset[RANK], position[RANK] = {0},
                                        unit = attribute_number_or(mesh->dataset, "gridUnitSI", 1);
    attribute_numbers(mesh->dataset, "gridSpacing", axes, spacing);
    attribute_numbers(mesh->dataset, "gridGlobalOffset", axes, offset);
    if (hdf5_has_attribute(mesh->dataset, "position"))
        attribute_numbers(mesh->dataset, "position", axes, position);
    hsize_t count = mesh->shape[index + mesh->cylindrical];
    double step = spacing[index] * unit, longest = *label == 't' ? 1e-9 : 1,
           shortest = *label == 't' ? 1e-21 : 1e-12;
    if (count < 4 || count > MOST_ALONG_AXIS || !(step > shortest && step < longest))
        hdf5_refuse(mesh->dataset, NULL, "the axis %s has %.0f points, %g apart; it needs 4 to %d, in SI",
                    label, (double)count, step, MOST_ALONG_AXIS);
    return (Axis){index + mesh->cylindrical, (int)count, offset[index] * unit + position[index] * step, step};
}

static size_t samples_per_moment(const Mesh *mesh)
{
    return mesh->shape[0] * mesh->shape[1] * mesh->shape[2] / (hsize_t)mesh->t.count;
}

// As many moments as a chunk spans, or a compressed chunk would be unpacked again for each of them.
static int moments_per_batch(const Mesh *mesh)
{
    hid_t layout = hdf5_check(mesh->dataset, NULL, H5Dget_create_plist(mesh->dataset.id));
    hsize_t chunk[RANK] = {1, 1, 1};
    if (H5Pget_layout(layout) == H5D_CHUNKED)
        hdf5_check(mesh->dataset, NULL, H5Pget_chunk(layout, RANK, chunk));
    H5Pclose(layout);
    double room = MOST_IN_BATCH / (double)samples_per_moment(mesh);
    return larger(1, smaller(mesh->t.count, (int)fmin(room, (double)chunk[mesh->t.place])));
}

static Mesh open_mesh(Hdf5Node meshes)
{
    Mesh mesh = {.dataset = open_envelope(meshes)};
    mesh.type = complex_reading_type(hdf5_check(mesh.dataset, NULL, H5Dget_type(mesh.dataset.id)));
    if (mesh.type < 0)
        hdf5_refuse(mesh.dataset, NULL, "does not hold complex numbers");
    hdf5_get_shape(mesh.dataset, RANK, mesh.shape);
    if ((double)mesh.shape[0] * (double)mesh.shape[1] * (double)mesh.shape[2] > MOST_SAMPLES)
        hdf5_refuse(mesh.dataset, NULL, "has more than the limit of %d samples", MOST_SAMPLES);
    char *geometry = attribute_words(mesh.dataset, "geometry"),
         *labels = attribute_words(mesh.dataset, "axisLabels");
    mesh.cylindrical = strcmp(geometry, "thetaMode") == 0;
    if (mesh.cylindrical ? mesh.shape[0] % 2 == 0 || mesh.shape[0] >= 2 * PLANE_MODES
                         : strcmp(geometry, "cartesian") != 0)
        hdf5_refuse(mesh.dataset, NULL,
                    "its geometry must be cartesian, or thetaMode with 1, 3, ... %d slots",
                    2 * PLANE_MODES - 1);
    mesh.t = read_axis(&mesh, labels, "t");
    mesh.across[0] = read_axis(&mesh, labels, mesh.cylindrical ? "r" : "x");
    if (!mesh.cylindrical)
        mesh.across[1] = read_axis(&mesh, labels, "y");
    mesh.batch = moments_per_batch(&mesh);
    mesh.batch_samples = allocate(mesh.batch * samples_per_moment(&mesh), sizeof *mesh.batch_samples);
    free(geometry);
    free(labels);
    return mesh;
}

// The samples of one moment, in the file's order. Moments must be asked for in turn.
static void read_moment(Mesh *mesh, int moment, double complex *samples)
{
    int within = moment % mesh->batch, held = smaller(mesh->batch, mesh->t.count - (moment - within));
    hsize_t start[RANK] = {0}, count[RANK] = {mesh->shape[0], mesh->shape[1], mesh->shape[2]};
    start[mesh->t.place] = (hsize_t)moment;
    count[mesh->t.place] = (hsize_t)held;
    if (within == 0)
        read_block(mesh->dataset, mesh->type, start, count, mesh->batch_samples);
    size_t all = samples_per_moment(mesh), run = 1;
    for (int d = mesh->t.place + 1; d < RANK; d++)
        run *= mesh->shape[d];
    for (size_t n = 0; n < all; n += run)
        memcpy(samples + n, mesh->batch_samples + n * held + within * run, run * sizeof *samples);
    mesh->hash = hash_bytes(mesh->hash, samples, all * sizeof *samples);
    double sum = 0;
    for (size_t n = 0; n < all; n++)
        sum += creal(samples[n] * conj(samples[n]));
    if (!isfinite(sum))
        hdf5_refuse(mesh->dataset, NULL, "holds a value that is not finite");
}

// The slots multiply 1, cos(theta), sin(theta), ...
static void read_cylindrical(Mesh *mesh, LaserPlane *plane)
{
    const Axis r = mesh->across[0];
    if (r.first < 0 || r.first > r.step)
        hdf5_refuse(mesh->dataset, NULL, "its first radius, %g m, is not beside the axis", r.first);
    plane->modes = (int)mesh->shape[0] / 2 + 1;
    plane->nr = r.count;
    plane->r_first = r.first;
    plane->dr = r.step;
    plane_allocate(plane);
    double complex *slots = allocate(samples_per_moment(mesh), sizeof(double complex));
    for (int i = 0; i < plane->nt; i++) {
        read_moment(mesh, i, slots);
        for (int n = 1 - plane->modes; n < plane->modes; n++)
            for (int k = 0; k < plane->nr; k++) {
                const double complex *sine = slots + (ptrdiff_t)2 * abs(n) * plane->nr + k;
                plane_series(plane, n, k)[i] =
                    n == 0 ? *sine : (sine[-plane->nr] - (n > 0 ? I : -I) * *sine) / 2;
            }
    }
    free(slots);
}

typedef struct {
    NodeWeights across[2]; // with no nodes outside the file's rectangle
} RingPoint;

static RingPoint *ring_points(const Mesh *mesh, const LaserPlane *plane)
{
    RingPoint *points = allocate((size_t)plane->nr * ANGLES, sizeof *points);
    for (int n = 0; n < plane->nr * ANGLES; n++) {
        int ring = n / ANGLES;
        double r = ring * plane->dr, theta = 2 * M_PI * (n % ANGLES) / ANGLES,
               at[2] = {r * cos(theta), r * sin(theta)};
        for (int d = 0; d < 2; d++) {
            double place = (at[d] - mesh->across[d].first) / mesh->across[d].step;
            if (place >= 0 && place <= mesh->across[d].count - 1)
                points[n].across[d] = nodes_around(place, mesh->across[d].count);
        }
    }
    return points;
}

static double complex interpolated(const Mesh *mesh, const double complex *samples, const RingPoint *point)
{
    int fast = mesh->across[1].place > mesh->across[0].place;
    const NodeWeights *inner = &point->across[fast], *outer = &point->across[!fast];
    double complex sum = 0;
    for (int j = 0; j < outer->count; j++)
        for (int i = 0; i < inner->count; i++)
            sum += outer->weight[j] * inner->weight[i] *
                   samples[(ptrdiff_t)(outer->first + j) * mesh->across[fast].count + inner->first + i];
    return sum;
}

static void drop_empty_modes(LaserPlane *plane, const double energy[ANGLES / 2 + 1])
{
    double all = 0, dropped = 0;
    for (int m = 0; m <= ANGLES / 2; m++)
        all += energy[m];
    int kept = ANGLES / 2 + 1;
    while (kept > PLANE_MODES || (kept > 1 && dropped + energy[kept - 1] < NEGLIGIBLE * all))
        dropped += energy[--kept];
    memmove(plane->values, plane_series(plane, 1 - kept, 0),
            sizeof *plane->values * (2 * kept - 1) * plane->nr * plane->nt);
    plane->modes = kept;
    plane->beyond = dropped / all;
}

static void read_cartesian(Mesh *mesh, LaserPlane *plane)
{
    double reach[2];
    for (int d = 0; d < 2; d++) {
        const Axis axis = mesh->across[d];
        double last = axis.first + (axis.count - 1) * axis.step;
        if (axis.first > 0 || last < 0)
            hdf5_refuse(mesh->dataset, NULL, "its %c runs from %g to %g m, and so misses the axis", "xy"[d],
                        axis.first, last);
        reach[d] = fmax(-axis.first, last);
    }
    plane->modes = PLANE_MODES;
    plane->dr = fmax(fmin(mesh->across[0].step, mesh->across[1].step),
                     hypot(reach[0], reach[1]) / (mesh->across[0].count + mesh->across[1].count));
    plane->nr = (int)(hypot(reach[0], reach[1]) / plane->dr) + 1;
    plane_allocate(plane);

    RingPoint *points = ring_points(mesh, plane);
    double complex *samples = allocate(samples_per_moment(mesh), sizeof(double complex)),
                   *ring = allocate(ANGLES, sizeof *ring);
    fftw_plan around = fftw_plan_dft_1d(ANGLES, ring, ring, FFTW_FORWARD, FFTW_ESTIMATE);
    double energy[ANGLES / 2 + 1] = {0};
    for (int i = 0; i < plane->nt; i++) {
        read_moment(mesh, i, samples);
        for (int k = 0; k < plane->nr; k++) {
            for (int angle = 0; angle < ANGLES; angle++)
                ring[angle] = interpolated(mesh, samples, &points[k * ANGLES + angle]) / ANGLES;
            fftw_execute(around);
            for (int n = -ANGLES / 2; n < ANGLES / 2; n++) {
                double complex harmonic = ring[wrapped(n, ANGLES)];
                energy[abs(n)] += k * creal(harmonic * conj(harmonic));
                if (abs(n) < plane->modes)
                    plane_series(plane, n, k)[i] = harmonic;
            }
        }
    }
    fftw_destroy_plan(around);
    free(ring);
    free(samples);
    free(points);
    drop_empty_modes(plane, energy);
}

// E = -dA/dt, so for a vector potential a it is (m c / e) (i omega a - da/dt).
static void differentiate(LaserPlane *plane)
{
    int count = plane->nt;
    double complex *spectrum = allocate((size_t)count, sizeof *spectrum);
    fftw_plan forward = fftw_plan_dft_1d(count, spectrum, spectrum, FFTW_FORWARD, FFTW_ESTIMATE);
    fftw_plan backward = fftw_plan_dft_1d(count, spectrum, spectrum, FFTW_BACKWARD, FFTW_ESTIMATE);
    for (double complex *series = plane->values; series < plane_series(plane, plane->modes, 0);
         series += count) {
        memcpy(spectrum, series, count * sizeof *series);
        fftw_execute(forward);
        for (int q = 0; q < count; q++) {
            double omega = plane->omega - 2 * M_PI * (2 * q < count ? q : q - count) / (count * plane->dt);
            spectrum[q] *= I * omega * (ELECTRON_MASS * SPEED_OF_LIGHT / ELEMENTARY_CHARGE) / count;
        }
        fftw_execute(backward);
        memcpy(series, spectrum, count * sizeof *series);
    }
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
    free(spectrum);
}

static void convert_to_field(Hdf5Node dataset, LaserPlane *plane)
{
    char *field = hdf5_has_attribute(dataset, "envelopeField") ? attribute_words(dataset, "envelopeField")
                                                               : text_copy("electric_field");
    if (strcmp(field, "normalized_vector_potential") == 0)
        differentiate(plane);
    else if (strcmp(field, "electric_field") != 0)
        hdf5_refuse(dataset, NULL,
                    "its envelopeField, %s, is neither electric_field nor normalized_vector_potential",
                    excerpt(field));
    free(field);
    double unit = attribute_number_or(dataset, "unitSI", 1);
    for (double complex *value = plane->values; value < plane_series(plane, plane->modes, 0); value++)
        *value *= unit;
}

// The hash is of what the file says, and so is the same on every machine.
static LaserPlane read_and_hash(const char *path, uint64_t *hash)
{
    LaserPlane own;
    if (own_pulse_read(path, &own, hash))
        return own;
    OpenpmdFile file = openpmd_open(path, -1, "meshesPath");
    Mesh mesh = open_mesh(file.records);
    LaserPlane plane = {.nt = mesh.t.count, .t_first = mesh.t.first, .dt = mesh.t.step};
    attribute_numbers(mesh.dataset, "angularFrequency", 1, &plane.omega);
    if (plane.omega < 1e9 || plane.omega > 1e21)
        hdf5_refuse(mesh.dataset, NULL, "its angularFrequency cannot be %g rad/s", plane.omega);
    double complex p[2];
    attribute_polarization(mesh.dataset, p);
    plane.px = p[0];
    plane.py = p[1];
    const float scales[] = {(float)plane.omega,         (float)mesh.t.step,     (float)mesh.across[0].step,
                            (float)mesh.across[1].step, (float)creal(plane.px), (float)cimag(plane.px),
                            (float)creal(plane.py),     (float)cimag(plane.py)};
    mesh.hash = hash_bytes(EMPTY_HASH, scales, sizeof scales);
    (mesh.cylindrical ? read_cylindrical : read_cartesian)(&mesh, &plane);
    convert_to_field(mesh.dataset, &plane);
    plane_centre(&plane);
    if (!isfinite(plane.t_first) || !isfinite(plane.beyond))
        hdf5_refuse(mesh.dataset, NULL, "holds no light");
    free(mesh.batch_samples);
    H5Tclose(mesh.type);
    hdf5_close(file.root);
    *hash = mesh.hash;
    return plane;
}

LaserPlane lasy_read(const char *path)
{
    return read_and_hash(path, &(uint64_t){0});
}

char *lasy_digest(const char *path)
{
    uint64_t hash = 0;
    LaserPlane plane = read_and_hash(path, &hash);
    PlaneFigures figures = plane_figures(&plane);
    char *printed = plane_figures_print(&figures),
         *digest = text_format("%shash\t%016jx\n", printed, (uintmax_t)hash);
    free(printed);
    free(plane.values);
    return digest;
}
