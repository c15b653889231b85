#include "common/run/async_writer.h"

#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/output/recorder_files.h"
#include "kernels/comm/comm.h"

static AsyncWriter *open_writer;
static _Thread_local bool is_writer;

static void join_writer(AsyncWriter *writer)
{
    if (writer->busy)
        pthread_join(writer->thread, NULL);
    writer->busy = false;
}

// Only the thread that uses the GPU may end the program, and it lets the writer finish its checkpoint first.
static void on_failure(Status status, const char *message)
{
    if (!is_writer)
        return join_writer(open_writer);
    open_writer->failure_message = text_copy(message);
    open_writer->failure = status;
    pthread_exit(NULL);
}

void writer_open(AsyncWriter *writer, Simulation *host, const Device *device, bool room_for_snapshot)
{
    *writer = (AsyncWriter){.host = host, .live = host};
    if (!device)
        return;
    State *twin = state_create_twin(host->state, device);
    state_copy(twin, host->state);
    writer->live = simulation_create(twin);
    simulation_add_recorders(writer->live, RECORDER_KINDS);
    if (room_for_snapshot && !comm_is_split())
        writer->snapshot = state_create_twin(host->state, device);
    open_writer = writer;
    fail_set_handler(on_failure);
}

static void *deliver(void *argument)
{
    AsyncWriter *writer = argument;
    is_writer = true;
    flush_subnormals();
    if (writer->snapshot)
        simulation_copy(writer->host, writer->snapshot);
    writer->delivery(writer->host, writer->context);
    return NULL;
}

void writer_send(AsyncWriter *writer, Delivery *delivery, void *context)
{
    if (writer->live == writer->host)
        return delivery(writer->host, context);
    if (writer->snapshot)
        state_copy(writer->snapshot, writer->live->state);
    else
        simulation_copy(writer->host, writer->live->state);
    if (comm_is_split()) // only one thread may talk to the other ranks
        return delivery(writer->host, context);
    writer->delivery = delivery;
    writer->context = context;
    int error = pthread_create(&writer->thread, NULL, deliver, writer);
    if (error)
        fail(STATUS_RUN_FAILED, "cannot start the thread that writes files: %s", strerror(error));
    writer->busy = true;
}

void writer_check(AsyncWriter *writer)
{
    if (writer->failure)
        fail(writer->failure, "%s", writer->failure_message);
}

void writer_wait(AsyncWriter *writer)
{
    join_writer(writer);
    writer_check(writer);
}

void writer_close(AsyncWriter *writer)
{
    writer_wait(writer);
    if (writer->live == writer->host)
        return;
    fail_set_handler(NULL);
    if (writer->snapshot)
        state_free(writer->snapshot);
    simulation_free(writer->live);
}
