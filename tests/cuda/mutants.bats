#!/usr/bin/env bats
# The comparison can fail: each barrier of the kernels is needed to pass it, and so is each tile's exact margin.

load gpu

ROOT=$BATS_TEST_DIRNAME/../..
OBJECTS=$(dirname "$(command -v fd-run)")/../obj
# Fields that take turns in shared memory, an envelope with its wall, and more ranges than blocks for the bunch.
SHARP=(run.steps=2 solver.supersample=both laser.model=envelope grid.modes=2)
MANY_RANGES=(run.steps=0 grid.nz=1100 grid.z_max=110um)

# mutant FILE SED-SCRIPT SOURCE OVERRIDES...: changes FILE, compiles SOURCE with it, and expects a failure.
mutant() {
    local file=kernels/cuda/$1 script=$2 source=kernels/cuda/$3
    shift 3
    rm -rf kernels && mkdir kernels && cp -r "$ROOT/kernels/cuda" kernels
    sed -i "$script" "$file"
    run ! cmp -s "$file" "$ROOT/$file"
    # shellcheck disable=SC2086  # each of these holds several words
    $EMULATING -I"$ROOT" -I"$ROOT/tests/cuda/launcher" -O0 -fno-sanitize=all -c "$source" -o mutant.o
    mapfile -t others < <(find "$OBJECTS/kernels/cuda" "$OBJECTS/tests/cuda/launcher" -name '*.emulated.o' ! -name "${source##*/}.*")
    # shellcheck disable=SC2086
    c++ mutant.o "$OBJECTS/tests/cuda/compare_stages.o" "${others[@]}" "$OBJECTS/../libfdetd.a" $EMULATED_LIBS -o mutant
    run ! ./mutant "$TOLERANCE" "$DECK" "$@"
    [[ $output == *"against"* || $output == *"not finite"* || $output == *"launcher: "* || $output == *Sanitizer* ]]
}

without_each_barrier() {
    local file=$1 line lines
    shift
    lines=$(grep -n __syncthreads "$ROOT/kernels/cuda/$file" | cut -d: -f1)
    [[ $lines ]]
    for line in $lines; do
        echo "without line $line of $file"
        mutant "$file" "${line}d" "$@"
    done
}

@test "the decks of these tests pass with the kernels as they are" {
    stages_match "${SHARP[@]}"
    stages_match "${MANY_RANGES[@]}"
}

@test "the barriers of the field tiles" {
    without_each_barrier field_tile.cuh series.cu "${SHARP[@]}"
}

@test "the barriers of the gather" {
    without_each_barrier gather.cuh push.cu "${SHARP[@]}"
}

@test "the barriers of the deposit" {
    without_each_barrier deposit.cu deposit.cu "${SHARP[@]}"
}

@test "the barrier of the window" {
    without_each_barrier field_array.cu field_array.cu "${SHARP[@]}"
}

@test "the barrier of the sums" {
    without_each_barrier block_sums.cuh sums.cu "${MANY_RANGES[@]}"
}

@test "a margin that is off by one" {
    mutant field_tile.cuh 's/FIELD_TILE_COLUMNS - margin;/FIELD_TILE_COLUMNS - margin + 1;/' series.cu "${SHARP[@]}"
    mutant field_tile.cuh 's/row < high \&\&/row < high - 1 \&\&/' series.cu "${SHARP[@]}"
    mutant gather.cuh 's/range.row - GATHER_MARGIN/range.row - GATHER_MARGIN + 1/' push.cu "${SHARP[@]}"
    mutant deposit.cu 's/column += PATCH_BEHIND/column += PATCH_BEHIND - 1/' deposit.cu "${SHARP[@]}"
}
