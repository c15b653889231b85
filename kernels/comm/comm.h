// The ranks that share a run, in a row along z. Without MPI there is only this one.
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
void comm_join(const Transport *transport);
void comm_leave(void);

int comm_rank(void);
int comm_size(void);
int comm_rank_on_node(void);
int comm_ranks_on_node(void);
bool comm_is_split(void);
// Rank 0, which alone prints and writes files.
bool comm_is_root(void);

// Neighbours. At an open end there is none, and nothing passes.
typedef enum { BEHIND, AHEAD, SIDES } Side;
bool comm_has_neighbour(Side side, bool periodic);
// Whether this rank's side is an end of the whole box.
bool comm_is_at_end(Side side);
// The bytes must stay in place until comm_finish(). Meanwhile comm_progress() keeps them moving.
void comm_send(Side side, bool periodic, const void *bytes, size_t size);
void comm_expect(Side side, bool periodic, void *bytes, size_t size);
void comm_progress(void);
void comm_finish(void);

// Bytes whose number the receiver does not know.
typedef struct {
    void *bytes;
    size_t size, capacity;
} MessageBuffer;

// Returns the new room at its end.
void *message_extend(MessageBuffer *message, size_t size);
// Sends each message to its side, and replaces it with the one from there.
void comm_swap(bool periodic, MessageBuffer messages[SIDES]);

// The bytes of `owner` go to the root, or to all.
void comm_fetch(int owner, void *bytes, size_t size);
void comm_fetch_message(int owner, MessageBuffer *message);
void comm_broadcast(int owner, void *bytes, size_t size);
// The root's value.
int64_t comm_from_root(int64_t value);
// Each becomes the sum over the ranks. If all but one rank have zero, they may be any bits.
void comm_sum(uint64_t *values, size_t count);
double comm_largest(double value);
bool comm_all_have(uint64_t value);
void comm_barrier(void);

// A sum of floats keeps its order, and so its bits, if the ranks add to it in turn: each takes it from the
// rank behind, adds its own terms, and passes it on. Then all have the result.
void comm_take_turn(void *sums, size_t size);
void comm_pass_turn(void *sums, size_t size);

// What this rank has sent to its neighbours.
typedef struct {
    double bytes, waits;
} Traffic;
Traffic comm_traffic(void);

// Any one rank may call this, to make the others fail too. Returns the status for all to exit with.
int comm_abandon(int status, const char *message);
