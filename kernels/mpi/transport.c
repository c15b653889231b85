// The ranks' transport, on MPI.
//
// No call blocks inside the library. A rank that waits also listens for an alarm, so that a failure anywhere
// ends them all in order: the root prints it, removes its unfinished files, and only then lets MPI end.
#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "kernels/base/error.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not follow requests through a list

enum { LONGEST_MESSAGE = 1 << 30 }; // MPI counts in ints
enum { ALARM_TAG = 100, ALARM_LENGTH = 8192, SECONDS_TO_END = 30 };

// In seconds. A rank that has waited this long gives way to others on its core, and then sleeps.
static const double YIELD_AFTER = 5e-6, SLEEP_AFTER = 0.05, TIME_SLICE = 5e-4;

typedef struct {
    int status;
    char message[ALARM_LENGTH];
} Alarm;

static Transport transport;
static MPI_Request *requests;
static int request_count, request_capacity;
static bool dismissed; // by the root's alarm
static bool abandoned;

static MPI_Request *new_request(void)
{
    if (request_count == request_capacity) {
        request_capacity = 2 * request_capacity + 16;
        requests = (MPI_Request *)reallocate((void *)requests, (size_t)request_capacity, sizeof(MPI_Request));
    }
    return &requests[request_count++];
}

static int next_range(size_t done, size_t size)
{
    return size - done < LONGEST_MESSAGE ? (int)(size - done) : LONGEST_MESSAGE;
}

static void begin_send(int to, int tag, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
        MPI_Isend((const char *)bytes + done, next_range(done, size), MPI_BYTE, to, tag, MPI_COMM_WORLD,
                  new_request());
}

static void begin_receive(int from, int tag, void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
        MPI_Irecv((char *)bytes + done, next_range(done, size), MPI_BYTE, from, tag, MPI_COMM_WORLD,
                  new_request());
}

static void progress(void)
{
    int done = request_count == 0;
    if (!done)
        MPI_Testall(request_count, requests, &done, MPI_STATUSES_IGNORE);
    request_count = done ? 0 : request_count;
}

static bool hear_alarm(Alarm *alarm)
{
    int raised = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, ALARM_TAG, MPI_COMM_WORLD, &raised, &status);
    if (raised)
        MPI_Recv(alarm, sizeof *alarm, MPI_BYTE, status.MPI_SOURCE, ALARM_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    return raised;
}

static void idle(double since)
{
    static double crowded_until;
    double now = omp_get_wtime();
    if (now - since < YIELD_AFTER)
        return;
    if (now - since > SLEEP_AFTER || now < crowded_until) {
        usleep(1);
        return;
    }
    sched_yield();
    // A busy process shares the core, and only a sleeper gets it back soon.
    if (omp_get_wtime() - now > TIME_SLICE)
        crowded_until = now + SLEEP_AFTER;
}

static void finish(void)
{
    static Alarm alarm;
    double begun = omp_get_wtime();
    for (progress(); request_count > 0; progress()) {
        if (hear_alarm(&alarm)) {
            dismissed = true;
            kernel_error(alarm.status, "%s", alarm.message);
        }
        idle(begun);
    }
}

static void broadcast(int from, void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
        MPI_Ibcast((char *)bytes + done, next_range(done, size), MPI_BYTE, from, MPI_COMM_WORLD,
                   new_request());
    finish();
}

static void combine(Combination how, void *values, size_t count)
{
    size_t size = count * sizeof(uint64_t);
    for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
        MPI_Iallreduce(MPI_IN_PLACE, (char *)values + done, next_range(done, size) / (int)sizeof(uint64_t),
                       how == BY_SUM ? MPI_UINT64_T : MPI_DOUBLE, how == BY_SUM ? MPI_SUM : MPI_MAX,
                       MPI_COMM_WORLD, new_request());
    finish();
}

static int abandon(int status, const char *message)
{
    static Alarm own, answer;
    own.status = status;
    abandoned = true;
    for (int rank = 1; rank < transport.size && transport.rank == 0; rank++)
        MPI_Send(&own.status, sizeof own.status, MPI_BYTE, rank, ALARM_TAG, MPI_COMM_WORLD);
    if (transport.rank == 0 || dismissed)
        return status;
    snprintf(own.message, sizeof own.message, "%s", message);
    MPI_Request unheeded; // the root reads only the first alarm
    MPI_Isend(&own, (int)(sizeof own.status + strlen(own.message) + 1), MPI_BYTE, 0, ALARM_TAG,
              MPI_COMM_WORLD, &unheeded);
    for (double begun = omp_get_wtime(); !hear_alarm(&answer);)
        idle(begun);
    return answer.status;
}

static void survey_node(void)
{
    MPI_Comm node;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &transport.rank_on_node);
    MPI_Comm_size(node, &transport.ranks_on_node);
    cpu_set_t own = {0}, *all = allocate((size_t)transport.ranks_on_node, sizeof own);
    sched_getaffinity(0, sizeof own, &own);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, node);
    for (int rank = 0; rank < transport.ranks_on_node; rank++) {
        CPU_AND(&all[rank], &all[rank], &own);
        transport.ranks_on_cores += rank == transport.rank_on_node || CPU_COUNT(&all[rank]) > 0;
    }
    free(all);
    MPI_Comm_free(&node);
}

static void close_library(void)
{
    if (abandoned) // with messages under way, for which the library may wait for ever
        alarm(SECONDS_TO_END);
    MPI_Finalize();
}

const Transport *mpi_open(void)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    atexit(close_library); // the first to be set runs last
    transport = (Transport){.send = begin_send,
                            .expect = begin_receive,
                            .progress = progress,
                            .finish = finish,
                            .broadcast = broadcast,
                            .combine = combine,
                            .abandon = abandon};
    MPI_Comm_rank(MPI_COMM_WORLD, &transport.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &transport.size);
    survey_node();
    return &transport;
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
