#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_DEPOSIT,
                      "Deposits the raw currents, the planar change in density and the susceptibility.", argc,
                      argv);
}
