// The terms of the two Taylor series: of E and B, and of the laser's envelope.
#include "kernels/cuda/field_tile.cuh"

#include <initializer_list>

#include "kernels/fields/envelope_term.h"
#include "kernels/fields/maxwell_wall.h"

// What one component needs of a MaxwellTerm.
struct ComponentJob {
    Component component;
    int slot;
    Band radial; // of its term along r, if it has one
    const real *inverse_r;
    const WallRates *wall_rates;
    FieldArray current, slope; // no data if absent
};

struct MaxwellJob {
    ComponentJob of[FIELD_COUNT];
    Stencil dz[2];
    EMFields base, in, out;
    FieldArray curled[FIELD_COUNT];
    real time, charge, moment;
    int wall_row;
};

static __device__ void differentiate(const MaxwellJob &job, const ComponentJob &own, const CurlTerm &term,
                                     Nodes nodes, real slope[BAND_ROWS])
{
    const FieldArray &in = job.curled[term.of];
    if (term.by == BY_R)
        return radial_tile(own.radial, in, 0, nodes, slope);
    if (term.by == BY_Z)
        return axial_tile(job.dz[own.component.staggered_z], in, FieldArray{}, 0, nodes, slope);
    FOR_OWN_ROWS (k, nodes)
        slope[k] = theta_factor(1, own.slot, own.inverse_r[nodes.row + k]) *
                   field_row(&in, 0, nodes.row + k)[nodes.column];
}

static __device__ void finish_node(const MaxwellJob &job, int c, int row, int column, real change)
{
    const real *base = field_row(&job.base.field[c], 0, row);
    real *out = field_row(&job.out.field[c], 0, row);
    int depth = row - job.wall_row;
    if (depth < 0) {
        out[column] = base[column] + change;
        return;
    }
    const WallRow wall =
        wall_row_of(&job.base, &job.in, &job.out, c, row, depth, job.of[c].wall_rates[depth], job.time);
    wall_step(&wall, column, change);
}

// One launch makes all six components.
static __global__ void __launch_bounds__(FIELD_TILE_THREADS, 4)
    maxwell_kernel(const __grid_constant__ MaxwellJob job)
{
    int c = (int)blockIdx.z;
    const ComponentJob &own = job.of[c];
    Nodes nodes = own_nodes(job.in.field[c]);
    real change[BAND_ROWS] = {};
    for (const CurlTerm &term : own.component.terms) {
        real slope[BAND_ROWS] = {};
        differentiate(job, own, term, nodes, slope);
        FOR_OWN_ROWS (k, nodes)
            change[k] += (real)term.sign * job.time * slope[k];
    }
    FOR_OWN_ROWS (k, nodes) {
        if (own.current.data)
            change[k] -= job.charge * field_row(&own.current, 0, nodes.row + k)[nodes.column];
        if (own.slope.data)
            change[k] -= job.moment * field_row(&own.slope, 0, nodes.row + k)[nodes.column];
        finish_node(job, c, nodes.row + k, nodes.column, change[k]);
    }
}

static ComponentJob component_job(const MaxwellTerm *term, int c)
{
    const Maxwell *maxwell = term->maxwell;
    int rows = term->in->field[c].rows;
    ComponentJob job = {YEE_GRID[c], component_slot(&YEE_GRID[c], term->system)};
    for (const CurlTerm &curl : job.component.terms)
        if (curl.by == BY_R)
            job.radial = mirror_band(maxwell->radial[curl.radial][slot_mode(job.slot)]);
    job.inverse_r = mirror(maxwell->inverse_r[job.component.staggered_r], rows);
    job.wall_rates = mirror(maxwell->wall_rates[c], rows - term->wall_row);
    if (term->current && c < CURRENT_COUNT)
        job.current = field_slot(&term->current[c], job.slot);
    if (term->jz_slope && c == E_Z)
        job.slope = field_slot(term->jz_slope, job.slot);
    return job;
}

void cuda_maxwell_term(const MaxwellTerm *term)
{
    const Maxwell *maxwell = term->maxwell;
    MaxwellJob job = {{},           {maxwell->dz[0], maxwell->dz[1]},
                      *term->base,  *term->in,
                      *term->out,   {},
                      term->time,   term->charge,
                      term->moment, term->wall_row};
    int widest = 0;
    for (int c = 0; c < FIELD_COUNT; c++) {
        job.of[c] = component_job(term, c);
        job.curled[c] = term->curled->field[c];
        widest = larger(widest, job.of[c].radial.width);
    }
    launch_on_tiles(maxwell_kernel, job.in.field[0], FIELD_COUNT, widest, job);
    cuda_fill_guard_cells(job.out.field, FIELD_COUNT, maxwell->periodic);
    cuda_fill_guard_cells(job.out.wall, FIELD_COUNT, maxwell->periodic);
}

static __global__ void mixture_kernel(const __grid_constant__ FrameMixture mixture)
{
    Nodes nodes = own_nodes(mixture.out);
    real partner[BAND_ROWS];
    axial_tile(mixture.interpolation, mixture.partner, mixture.partner_wall, 0, nodes, partner);
    FOR_OWN_ROWS (k, nodes)
        field_row(&mixture.out, 0, nodes.row + k)[nodes.column] =
            mixture.partner_factor * partner[k] +
            mixture.own_factor * field_row(&mixture.own, 0, nodes.row + k)[nodes.column];
}

void cuda_mix_frame_fields(const FrameMixture *mixture)
{
    launch_on_tiles(mixture_kernel, mixture->out, 1, 0, *mixture);
    cuda_fill_guard_cells(&mixture->out, 1, mixture->periodic);
}

// blockIdx.z is 0 for the real part, and 1 for the imaginary one.
static __global__ void __launch_bounds__(FIELD_TILE_THREADS, 4)
    envelope_kernel(const __grid_constant__ EnvelopeTerm term)
{
    int c = (int)blockIdx.z;
    const Envelope &envelope = term.envelope;
    const FieldArray *a = &term.in.part[ENVELOPE_A];
    Nodes nodes = own_nodes(*a);
    real radial[BAND_ROWS], curvature[BAND_ROWS], slope[BAND_ROWS] = {}, rate_slope[BAND_ROWS] = {};
    radial_tile(envelope.laplacian, a[c], 0, nodes, radial);
    if (wall_reaches(&term, (int)(blockIdx.y + 1) * FIELD_TILE_ROWS)) {
        real divergence[BAND_ROWS], gradient[BAND_ROWS];
        radial_tile(envelope.wall_divergence, term.in.wall[WALL_FLUX + c], 0, nodes, divergence);
        radial_tile(envelope.gradient, a[c], 0, nodes, gradient);
        FOR_OWN_ROWS (k, nodes) {
            int depth = nodes.row + k - envelope.wall_row;
            radial[k] += divergence[k];
            if (depth >= 0)
                radial[k] = absorb_at(&term, c, depth, nodes.column, gradient[k], radial[k]);
        }
    }
    axial_tile(envelope.dz2, a[c], FieldArray{}, 0, nodes, curvature);
    if (envelope.k0 != 0)
        axial_tile(envelope.dz, a[1 - c], FieldArray{}, 0, nodes, slope);
    if (is_boosted(envelope.boost))
        axial_tile(envelope.dz, term.in.part[ENVELOPE_RATE + c], FieldArray{}, 0, nodes, rate_slope);
    FOR_OWN_ROWS (k, nodes)
        advance_envelope_at(&term, c, nodes.row + k, nodes.column, radial[k] + curvature[k], &slope[k],
                            &rate_slope[k]);
}

void cuda_envelope_term(const EnvelopeTerm *term)
{
    EnvelopeTerm job = *term;
    Envelope &envelope = job.envelope;
    int widest = 0;
    for (Band *band : {&envelope.laplacian, &envelope.gradient, &envelope.wall_divergence}) {
        *band = mirror_band(*band);
        widest = larger(widest, band->width);
    }
    for (Absorption *&rates : envelope.absorption)
        rates = mirror(rates, job.chi.rows - envelope.wall_row);
    launch_on_tiles(envelope_kernel, job.chi, 2, widest, job);
    cuda_fill_guard_cells(&job.out.part[ENVELOPE_A], differentiated_parts(&envelope), envelope.periodic);
}

void cuda_envelope_potential(const EnvelopeFields *pulse, real factor, FieldArray *phi, FieldArray *phi_rate)
{
    const EnvelopeFields laser = *pulse;
    const FieldArray value = *phi, rate = *phi_rate;
    for_each_node(
        1, value.rows, -GUARD_CELLS, value.columns + GUARD_CELLS,
        [=] __device__(int, int row, int i) { potential_at(&laser, factor, &value, &rate, row, i); });
}
