// The ranks that share a run, in a row along z. Without MPI the team is this one process.
//
// Every rank must make the same calls in the same order, from the thread that started it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { BY_SUM, BY_LARGEST } Combination; // of uint64_t, and of double

// What a message-passing library must do. kernels/mpi/ fills it in, and only fd-run links that.
typedef struct {
    int rank, size;
    int rank_on_node, ranks_on_node;
    int ranks_on_cores; // that may run on the cores of this one, itself included
    // These two only begin a transfer, which is over after finish().
    void (*send)(int to, int tag, const void *bytes, size_t size);
    void (*expect)(int from, int tag, void *bytes, size_t size);
    void (*progress)(void);
    void (*finish)(void);
    void (*broadcast)(int from, void *bytes, size_t size);
    void (*combine)(Combination how, void *values, size_t count);
    int (*abandon)(int status, const char *message);
} Transport;

// NULL in a build without MPI.
const Transport *mpi_open(void);
void team_join(const Transport *transport);
void team_leave(void);

int team_rank(void);
int team_size(void);
int team_rank_on_node(void);
int team_ranks_on_node(void);
bool team_is_split(void);
// Rank 0, which alone prints and writes files.
bool team_leads(void);

// Neighbours. At an open end there is none, and nothing passes.
typedef enum { BEHIND, AHEAD, SIDES } Side;
bool team_has_neighbour(Side side, bool periodic);
// Whether this rank's side is an end of the whole box.
bool team_is_at_end(Side side);
// The bytes must stay in place until team_finish(). Meanwhile team_progress() keeps them moving.
void team_send(Side side, bool periodic, const void *bytes, size_t size);
void team_expect(Side side, bool periodic, void *bytes, size_t size);
void team_progress(void);
void team_finish(void);

// Bytes whose number the receiver does not know.
typedef struct {
    void *bytes;
    size_t size, capacity;
} Parcel;

// Returns the new room at its end.
void *parcel_extend(Parcel *parcel, size_t size);
// Sends each parcel to its side, and replaces it with the one from there.
void team_swap(bool periodic, Parcel parcels[SIDES]);

// The bytes of `owner` go to the leader, or to all.
void team_fetch(int owner, void *bytes, size_t size);
void team_fetch_parcel(int owner, Parcel *parcel);
void team_share(int owner, void *bytes, size_t size);
// The leader's value.
int64_t team_agree(int64_t value);
// Each becomes the sum over the ranks. If all but one rank have zero, they may be any bits.
void team_sum(uint64_t *values, size_t count);
double team_largest(double value);
bool team_all_have(uint64_t value);
void team_meet(void);

// A sum of floats keeps its order, and so its bits, if the ranks add to it in turn: each takes it from the
// rank behind, adds its own terms, and passes it on. Then all have the result.
void team_take_turn(void *sums, size_t size);
void team_pass_turn(void *sums, size_t size);

// What this rank has sent to its neighbours.
typedef struct {
    double bytes, waits;
} Traffic;
Traffic team_traffic(void);

// Any one rank may call this, to make the others fail too. Returns the status for all to exit with.
int team_abandon(int status, const char *message);
// Another rank has failed. The layer above defines it, as kernels do no I/O.
void team_failed(int status, const char *message) __attribute__((noreturn));
