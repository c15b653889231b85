#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_ENVELOPE, "Advances the laser envelope; with none, passes the state on.", argc,
                      argv);
}
