#!/usr/bin/env bats
# What a user gets from a clone of a git URL, by make install and by make deb, once the source is deleted.
# `make test-install` runs this.

bats_require_minimum_version 1.5.0
load ../tools/decks
load ../tools/h5dump

# The repository is a snapshot of the work tree, so that changes can be tried before they are committed.
clone_work_tree() {
    git init --quiet --bare origin.git
    local git=(git --git-dir=origin.git --work-tree="$BATS_TEST_DIRNAME/../.." -c user.name=test -c user.email=)
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-gpg-sign --no-verify --message Snapshot
    git clone --quiet "file://$PWD/origin.git" "$1"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export PREFIX_FOLDER=$PWD/prefix UNPACKED=$PWD/unpacked OMP_NUM_THREADS=1
    unset MAKEFLAGS MAKELEVEL BIN HDF5_PLUGIN_PATH GLIBC_TUNABLES LD_LIBRARY_PATH
    clone_work_tree source
    # The other tests try the native build optimized.
    make -C source install PREFIX="$PREFIX_FOLDER" CFLAGS='-O0 -g0' NVCC=
    if [[ $(uname -m) == x86_64 ]]; then
        make -C source deb
        mv source/build/fdetd_*.deb fdetd.deb
        dpkg-deb --extract fdetd.deb "$UNPACKED"
        cat source/build/portable/x86-64/obj/tools/*.d >headers-of-tools
    fi
    rm -rf source origin.git
}

setup() {
    set -o pipefail
    [[ $BATS_TEST_DESCRIPTION != *package* || $(uname -m) == x86_64 ]] || skip "the package is for x86-64"
    cd "$BATS_TEST_TMPDIR" || return
    write_open_deck deck.ini
}

# The tools are not on PATH: the workflow must find its own.
scan_with() {
    PATH=/usr/bin:/bin make -f "$1/share/fdetd/workflows/scan.mk" DECK=deck.ini OUT=out SCAN='laser.a0=1,2'
    [[ $(wc -l <out/summary.tsv) == 3 && -s out/summary.png ]]
    mapfile -t states < <(find out -name state.h5 | sort)
    ((${#states[@]} == 2))
    [[ $(PATH=$1/bin:$PATH step_of "${states[0]}") == 30 ]]
    run -1 "$1/bin/fd-diag" compare "${states[@]}"
    HDF5_PLUGIN_PATH=$2 h5dump_reads_open_deck "${states[0]}"
}

has_flag() { grep -qw "$1" /proc/cpuinfo; }

# Runs a tool of the package as if the processor lacked the given features.
without() {
    GLIBC_TUNABLES=glibc.cpu.hwcaps=$1 "$UNPACKED/usr/bin/$2" "${@:3}"
}

@test "installed from a clone, a scan runs and h5dump reads its state" {
    scan_with "$PREFIX_FOLDER" "$PREFIX_FOLDER/lib/fdetd/hdf5-plugin"
}

@test "from the package, a scan runs and h5dump reads its state" {
    default=$(strings "$(ldd "$(command -v h5dump)" | awk '/libhdf5[_a-z]*\.so/ && !/tools/ { print $3 }')" |
        grep '^/.*/plugins*$')
    scan_with "$UNPACKED/usr" "$UNPACKED$default"
}

@test "the package depends on what its programs load and call, and its files are root's" {
    depends=$(dpkg-deb --field "$BATS_FILE_TMPDIR/fdetd.deb" Depends)
    for name in libhdf5 libzstd liblapacke libfftw3 libgomp make gnuplot; do
        [[ $depends == *"$name"* ]]
    done
    [[ $(dpkg-deb --contents "$BATS_FILE_TMPDIR/fdetd.deb" | awk '{ print $2 }' | sort -u) == root/root ]]
}

@test "the package takes the widest vectors that the processor has, and all give one result" {
    best=SSE2 middle=SSE2
    if has_flag avx2; then best=AVX2 middle=AVX2; fi
    if has_flag avx512vl; then best=AVX-512; fi
    [[ $(without '' fd-run --version) == *"double precision, $best vectors" ]]
    [[ $(without -AVX512F fd-run --version) == *"double precision, $middle vectors" ]]
    [[ $(without -AVX512F,-AVX2 fd-run --version) == *"double precision, SSE2 vectors" ]]

    without '' fd-run deck.ini -q -d best
    for features in -AVX512F -AVX512F,-AVX2; do
        without $features fd-run deck.ini -q -d narrower --overwrite
        without '' fd-diag compare best/state.h5 narrower/state.h5 --tolerance 1e-9
    done
}

@test "no part of the package has wider instructions than its level, or shares a vector with the tools" {
    cd "$UNPACKED/usr"
    registers() { objdump -d "$@" | grep -o '%[xyz]mm' | sort -u | xargs; }
    [[ $(registers bin/* lib/fdetd/libfdetd.* lib/fdetd/hdf5-plugin/*) == %xmm ]]
    [[ $(registers lib/fdetd/glibc-hwcaps/x86-64-v3/*) == "%xmm %ymm" ]]
    [[ $(registers lib/fdetd/glibc-hwcaps/x86-64-v4/*) == "%xmm %ymm %zmm" ]]
    run -1 grep kernels/base/lanes.h "$BATS_FILE_TMPDIR/headers-of-tools"
}
