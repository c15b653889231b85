#include "common/run/courier.h"

#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "kernels/base/team.h"

static Courier *open_courier;
static _Thread_local bool is_writer;

static void join_writer(Courier *courier)
{
    if (courier->busy)
        pthread_join(courier->writer, NULL);
    courier->busy = false;
}

// Only the thread that uses the GPU may end the program, and it lets the writer finish its checkpoint first.
static void on_failure(Status status, const char *message)
{
    if (!is_writer)
        return join_writer(open_courier);
    open_courier->failure_message = text_copy(message);
    open_courier->failure = status;
    pthread_exit(NULL);
}

void courier_open(Courier *courier, State *host, const Device *device, bool room_for_snapshot)
{
    *courier = (Courier){.host = host, .live = host};
    if (!device)
        return;
    courier->live = state_create_twin(host, device);
    state_copy(courier->live, host);
    if (room_for_snapshot && !team_is_split())
        courier->snapshot = state_create_twin(host, device);
    open_courier = courier;
    fail_set_handler(on_failure);
}

static void *deliver(void *argument)
{
    Courier *courier = argument;
    is_writer = true;
    flush_subnormals();
    if (courier->snapshot)
        state_copy(courier->host, courier->snapshot);
    courier->delivery(courier->host, courier->context);
    return NULL;
}

void courier_send(Courier *courier, Delivery *delivery, void *context)
{
    if (courier->live == courier->host)
        return delivery(courier->host, context);
    state_copy(courier->snapshot ? courier->snapshot : courier->host, courier->live);
    if (team_is_split()) // only one thread may talk to the other ranks
        return delivery(courier->host, context);
    courier->delivery = delivery;
    courier->context = context;
    int error = pthread_create(&courier->writer, NULL, deliver, courier);
    if (error)
        fail(STATUS_RUN_FAILED, "cannot start the thread that writes files: %s", strerror(error));
    courier->busy = true;
}

void courier_check(Courier *courier)
{
    if (courier->failure)
        fail(courier->failure, "%s", courier->failure_message);
}

void courier_wait(Courier *courier)
{
    join_writer(courier);
    courier_check(courier);
}

void courier_close(Courier *courier)
{
    courier_wait(courier);
    if (courier->live == courier->host)
        return;
    fail_set_handler(NULL);
    if (courier->snapshot)
        state_free(courier->snapshot);
    state_free(courier->live);
}
