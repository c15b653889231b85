# What the tests with MPI share.

# on_ranks N COMMAND...: on this machine alone, whoever the user is and however few its cores.
on_ranks() {
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
        OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_odls_base_sigkill_timeout=0 \
        OMPI_MCA_mpi_yield_when_idle=0 timeout 120 mpirun --quiet --oversubscribe --bind-to none -n "$@" </dev/null
}

has_mpi() {
    [[ $(ldd "$1") == *libmpi* ]]
}

skip_without_mpi() {
    has_mpi "$1" || skip "fd-run is built without MPI"
}

# timed NAME FILE: one figure of a --timing file.
timed() {
    awk -v name="$1" '$1 == name { print $2 }' "$2"
}
