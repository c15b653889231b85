#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_CORRECT, "Filters the currents and corrects their divergence.", argc, argv);
}
