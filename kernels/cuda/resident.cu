// The memory of a species on the device, and the operations that copy it.
#include "kernels/cuda/resident.cuh"

#include <utility>
#include <vector>

// So that an index, and the next range's, fit an int.
static const size_t MOST_PARTICLES = 2000000000;

// Each array begins a whole number of warps after the last.
static size_t padded(size_t count)
{
    return (count + WARP - 1) / WARP * WARP;
}

Tile tile_in(Buffer *buffer, size_t count, AttributeSet present)
{
    if (count > MOST_PARTICLES)
        kernel_error(ERROR_ON_DEVICE,
                     "the GPU failed in storing a species: it has more than the limit of 2e9 particles");
    return tile_over(buffer->room_for<char>(padded(count) * particle_bytes(present)), count, padded(count),
                     present);
}

void make_room_for_push(Resident *resident)
{
    static_assert(ATTRIBUTE_COUNT - LASTING_COUNT <= COMMON_COUNT, "the spare arrays must hold them");
    Tile spare = tile_in(&resident->spare, resident->all.count, resident->all.present);
    for (int a = LASTING_COUNT; a < ATTRIBUTE_COUNT; a++)
        resident->all.attribute[a] = spare.attribute[a - LASTING_COUNT];
}

RangeList range_list(const SpeciesView &view)
{
    const Tiles *tiles = view.tiles;
    const Resident *resident = tiles->resident;
    RangeList list = {resident->all, resident->start,   resident->first_range, resident->ranges, tiles->along,
                      tiles->across, view.first_column, view.charge,           view.mass,        view.hold};
    list.all = tile_in_view(&view, list.all);
    return list;
}

static void count_ranges(Tiles *tiles)
{
    number_ranges(tiles);
    cuda_copy(&tiles->resident->ranges, tiles->resident->first_range + tiles->along * tiles->across,
              sizeof(int));
}

Tile cuda_tiles_view(const Tiles *tiles, size_t *start)
{
    std::vector<unsigned> starts(tiles->along * tiles->across + 1);
    cuda_copy(starts.data(), tiles->resident->start, starts.size() * sizeof(unsigned));
    std::copy(starts.begin(), starts.end(), start);
    return tiles->resident->all;
}

Tile cuda_tiles_resize(Tiles *tiles, const size_t *start, AttributeSet present)
{
    if (!tiles->resident)
        tiles->resident = new Resident();
    Resident *resident = tiles->resident;
    int count = tiles->along * tiles->across;
    resident->all = tile_in(&resident->own, start[count], tiles->lasting);
    if (present != tiles->lasting)
        make_room_for_push(resident);

    std::vector<unsigned> starts(2 * count + 1, (unsigned)start[count]);
    std::copy(start, start + count, starts.begin());
    resident->start = resident->lists.room_for<unsigned>(2 * starts.size());
    resident->first_range = resident->start + starts.size();
    cuda_copy(resident->start, starts.data(), starts.size() * sizeof(unsigned));
    count_ranges(tiles);
    return resident->all;
}

void append_to_tiles(Tiles *tiles, Tile more, const unsigned *more_start)
{
    Resident *resident = tiles->resident;
    const Tile old = resident->all,
               joined = tile_in(&resident->spare, old.count + more.count, tiles->lasting);
    unsigned count = tiles->along * tiles->across, *start = resident->start;
    for_each_index((unsigned)joined.count, [=] __device__(unsigned index) {
        bool is_old = index < old.count;
        unsigned own = is_old ? index : index - (unsigned)old.count,
                 t = count_below(is_old ? start : more_start, count, own + 1) - 1;
        Particle particle = tile_particle(is_old ? &old : &more, own);
        tile_set_particle(&joined, own + (is_old ? more_start[t] : start[t + 1]), &particle);
    });
    for_each_index(2 * count + 1, [=] __device__(unsigned t) {
        start[t] = t < count ? start[t] + more_start[t] : (unsigned)joined.count;
    });
    std::swap(resident->own, resident->spare);
    resident->all = joined;
    count_ranges(tiles);
}

void cuda_tiles_append(Tiles *tiles, const Tiles *more)
{
    append_to_tiles(tiles, more->resident->all, more->resident->start);
}

// No particle moves: the arrays just begin further on.
void cuda_tiles_trim(Tiles *tiles, size_t begin, size_t end)
{
    Resident *resident = tiles->resident;
    Tile &all = resident->all;
    if (end - begin == all.count)
        return;
    all.count = end - begin;
    all.id += begin;
    FOR_EACH_ATTRIBUTE (a, all.present)
        all.attribute[a] += begin;
    unsigned *start = resident->start;
    for_each_index(2 * tiles->along * tiles->across + 1, [=] __device__(unsigned t) {
        start[t] = (unsigned)(start[t] < begin ? 0 : (start[t] < end ? start[t] : end) - begin);
    });
    count_ranges(tiles);
}

void cuda_tiles_free(Tiles *tiles)
{
    Resident *resident = tiles->resident;
    if (!resident)
        return;
    resident->own.release();
    resident->spare.release();
    resident->lists.release();
    delete resident;
}

size_t cuda_tiles_particle_count(const Tiles *tiles)
{
    return tiles->resident->all.count;
}
