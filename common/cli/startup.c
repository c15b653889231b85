#include "common/cli/startup.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/cli/spinning.h"

// The first file to be opened would take a closed stream's number, and receive its text. The stand-ins for
// input and output face the wrong way, so that using them still fails. Messages are just dropped.
static void fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY) < 0)
            fail(STATUS_RUN_FAILED, "cannot open /dev/null for a closed stream: %s", strerror(errno));
}

void start_tool(char **argv)
{
    fill_closed_streams();
    signal(SIGXFSZ, SIG_IGN); // the write then fails, with a message that names the file
    limit_spinning(argv);
}
