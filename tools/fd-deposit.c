#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_DEPOSIT, "Deposits the raw currents and the planar change in density.", argc,
                      argv);
}
