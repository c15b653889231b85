#include "common/run/courier.h"

#include <string.h>

#include "common/base/fail.h"
#include "common/check/fit.h"

static Courier *open_courier;
static _Thread_local bool is_writer;

// A run that fails still finishes the checkpoint that it has begun.
static void finish_writing(Status status, const char *message)
{
    (void)status;
    (void)message;
    if (!is_writer)
        courier_wait(open_courier);
}

void courier_open(Courier *courier, State *host, const Device *device, int64_t steps)
{
    *courier = (Courier){.host = host, .live = host};
    if (!device)
        return;
    bool room_for_snapshot = require_device_memory(device, host->deck, host->step, steps);
    courier->live = state_create_twin(host, device);
    state_copy(courier->live, host);
    if (room_for_snapshot)
        courier->snapshot = state_create_twin(host, device);
    open_courier = courier;
    fail_set_handler(finish_writing);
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
    courier->delivery = delivery;
    courier->context = context;
    int error = pthread_create(&courier->writer, NULL, deliver, courier);
    if (error)
        fail(STATUS_RUN_FAILED, "cannot start the thread that writes files: %s", strerror(error));
    courier->busy = true;
}

void courier_wait(Courier *courier)
{
    if (courier->busy)
        pthread_join(courier->writer, NULL);
    courier->busy = false;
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
