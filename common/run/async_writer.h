// Takes a running state to the host, and lets a second thread write its files while a GPU goes on with the
// steps. On the CPU, and with several ranks, the writing just happens at once.
#pragma once

#include <pthread.h>

#include "common/base/fail.h"
#include "common/step/simulation.h"

// Writes files from the host's state.
typedef void Delivery(Simulation *host, void *context);

typedef struct {
    Simulation *host;
    Simulation *live; // the one that takes the steps: `host`, or its twin on the device
    State *snapshot;  // a second twin, if there is room. Then the steps do not wait for the transfer either.
    pthread_t thread;
    bool busy;
    Delivery *delivery;
    void *context;
    _Atomic Status failure; // of the writer
    char *failure_message;
} AsyncWriter;

// `device` may be NULL.
void writer_open(AsyncWriter *writer, Simulation *host, const Device *device, bool room_for_snapshot);

// The last delivery must have been waited for.
void writer_send(AsyncWriter *writer, Delivery *delivery, void *context);

// Both fail if the writer has failed.
void writer_wait(AsyncWriter *writer);
void writer_check(AsyncWriter *writer);

// The host's state is then that of the last delivery.
void writer_close(AsyncWriter *writer);
